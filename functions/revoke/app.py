"""POST /revoke: a client ends its session."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.revoke import revoke

handler = Endpoint(revoke)
