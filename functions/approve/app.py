"""POST /approve: the login page asks for the client's authorization code."""

from saltgate_auth.flows.oidc.approve import approve
from saltgate_auth.http.endpoint import endpoint

handler = endpoint("approve", approve)
