"""POST /setTotp: confirm an authenticator app."""

from saltgate_auth.flows.factors.totp import set_totp
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(set_totp)
