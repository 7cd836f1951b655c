"""POST /token: trade an authorization code or a refresh token for tokens."""

from saltgate_auth.flows.oidc.token import token
from saltgate_auth.http.oauth.api import TokenEndpoint

handler = TokenEndpoint("token", token)
