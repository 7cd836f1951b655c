"""POST /approve: the login page asks for the client's authorization code."""

from saltgate_auth.http.endpoint import Endpoint
from saltgate_auth.oauth.approve import approve

handler = Endpoint(approve)
