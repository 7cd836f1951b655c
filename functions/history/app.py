"""GET /history: what has happened to the caller's account."""

from saltgate_auth.flows.history import own_history
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(own_history)
