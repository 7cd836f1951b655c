"""/userinfo: what the access token's scope lets a client know."""

from ..call import Call
from ..errors import LoggedOut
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
    token = access.presented_jwt(call, scheme, text)
    found = access.full_session(call, token, with_profile="profile" in (token.scope or "").split())
    if found.session.resource:
        raise LoggedOut("This token is for an API. The ID token has the user's claims.")
    scopes = claims.known_scopes(token.scope)
    if "openid" not in scopes:
        raise InsufficientScope
    custom = custom_claims.of(call, found.account_key, found.user, found.session)
    info = claims.about(call, found.account_key, found.user, found.session, scopes)
    return custom_claims.added(info, custom)
