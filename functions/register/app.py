"""POST /register: create an account."""

from saltgate_auth.flows.register import register
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(register)
