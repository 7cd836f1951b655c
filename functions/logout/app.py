"""POST /logout: end this session, another, or all."""

from saltgate_auth.flows.sessions import log_out
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(log_out)
