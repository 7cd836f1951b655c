"""POST /refresh: replace both tokens."""

from saltgate_auth.flows.sessions import refresh
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(refresh)
