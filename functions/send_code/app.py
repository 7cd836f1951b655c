"""POST /sendCode: send a code by e-mail or text message."""

from saltgate_auth.flows.sending import send_code
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(send_code)
