"""GET /.well-known/jwks.json: the public keys for JWTs."""

from saltgate_auth.flows.oidc.discovery import key_set
from saltgate_auth.http.oauth.api import Document

handler = Document("jwks", key_set)
