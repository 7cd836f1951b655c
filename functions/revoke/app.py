"""POST /revoke: a client ends its session."""

from saltgate_auth.flows.oidc.revoke import revoke
from saltgate_auth.http.oauth.api import ClientEndpoint

handler = ClientEndpoint("revoke", revoke)
