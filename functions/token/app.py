"""POST /token: trade an authorization code or a refresh token for tokens."""

from saltgate_auth.http.oauth.api import TokenEndpoint
from saltgate_auth.oauth.token import token

handler = TokenEndpoint("token", token)
