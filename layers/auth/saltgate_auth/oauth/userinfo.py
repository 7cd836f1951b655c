"""/userinfo: what the access token's scope lets a client know."""

from ..call import Call
from ..errors import BadProof
from ..login import callers
from ..profiles import claims as custom_claims
from ..routes import route
from . import access, claims
from .errors import InsufficientScope, InvalidRequest, NoToken
from .parameters import Parameters


class UserInfoRequest(Parameters, kw_only=True):
    access_token: str | None = None


@route("userinfo", dialect="resource")
def userinfo(call: Call, form: UserInfoRequest) -> claims.UserInfo:
    """The user's claims, by the access token's scope."""
    scheme, text = callers.authorization(call)
    if form.access_token:
        if text:
            raise InvalidRequest("Send the token once: in the header, or in the form.")
        scheme, text = "bearer", form.access_token
    if not text:
        raise NoToken
    token, found = access.check_jwt(call, text, with_profile=True)
    token_type = "DPoP" if token.cnf else "Bearer"
    if scheme != token_type.lower():
        raise BadProof(f"Send this token in the Authorization header, as {token_type}.")
    scopes = claims.known_scopes(token.scope)
    if "openid" not in scopes:
        raise InsufficientScope
    custom = custom_claims.of(call, found.account_key, found.user, found.session)
    return custom_claims.added(claims.about(call, found.account_key, found.user, scopes), custom)
