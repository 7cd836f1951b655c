"""POST /confirm: what stands in for a proof, where there is no password."""

from saltgate_auth.flows.confirm import confirm
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(confirm)
