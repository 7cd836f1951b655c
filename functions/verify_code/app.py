"""POST /verifyCode: trade a code for a ticket."""

from saltgate_auth.flows.codes import verify_code
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(verify_code)
