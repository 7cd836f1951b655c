"""GET /.well-known/jwks.json: the public keys for JWTs."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.discovery import key_set

handler = Endpoint(key_set)
