"""POST /revoke: a client ends its session."""

from saltgate_auth.http.oauth.api import ClientEndpoint
from saltgate_auth.oauth.revoke import revoke

handler = ClientEndpoint("revoke", revoke)
