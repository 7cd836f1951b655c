"""POST /changePassword: replace the password, or only its salt and cost."""

from saltgate_auth.flows.accounts import change_password
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(change_password)
