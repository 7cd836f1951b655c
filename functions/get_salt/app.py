"""POST /getSalt: what a device needs to prove the password."""

from saltgate_auth.flows.login import get_salt
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(get_salt)
