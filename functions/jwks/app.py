"""GET /.well-known/jwks.json: the public keys for JWTs."""

from saltgate_auth.http.oauth.api import Document
from saltgate_auth.oauth.discovery import key_set

handler = Document("jwks", key_set)
