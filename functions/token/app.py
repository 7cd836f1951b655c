"""POST /token: trade an authorization code or a refresh token for tokens."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.token import token

handler = Endpoint(token)
