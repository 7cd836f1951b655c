"""POST /login: trade a password proof for tokens."""

from saltgate_auth.flows.login import log_in
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(log_in)
