"""POST /passkeyOptions: a challenge for a passkey."""

from saltgate_auth.flows.factors.passkeys import passkey_options
from saltgate_auth.http.endpoint import Endpoint

handler = Endpoint(passkey_options)
