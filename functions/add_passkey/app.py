"""POST /addPasskey: keep a new passkey."""

from saltgate_auth.flows.factors.passkeys import add_passkey
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(add_passkey)
