"""/token: a client trades a grant for tokens."""

from ..call import Call
from ..routes import route
from ..settings.clients import GRANT_TYPES
from . import clients
from .errors import UnsupportedGrantType
from .grants import authorization_code, client_credentials, device_code, refresh_token
from .issuing import TokenReply, TokenRequest
from .parameters import require

_GRANTS = {
    "authorization_code": authorization_code.grant,
    "refresh_token": refresh_token.grant,
    "client_credentials": client_credentials.grant,
    "device_code": device_code.grant,
}


@route("token", dialect="client")
def token(call: Call, form: TokenRequest) -> TokenReply:
    """Trade an authorization code, a refresh token, a device code or a secret for tokens."""
    client = clients.authenticate(call, form)
    call.check_proofs()
    if (grant := GRANT_TYPES.get(require("grant_type", form.grant_type))) is None:
        raise UnsupportedGrantType
    client.check_grant(grant)
    return _GRANTS[grant](call, client, form)
