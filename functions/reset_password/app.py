"""POST /resetPassword: set a new password with a ticket."""

from saltgate_auth.flows.reset import reset_password
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(reset_password)
