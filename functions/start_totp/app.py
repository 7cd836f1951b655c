"""POST /startTotp: a secret for an authenticator app."""

from saltgate_auth.flows.factors.totp import start_totp
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(start_totp)
