"""/endSession: a client sends the browser here to log out (RP-Initiated Logout 1.0)."""

import msgspec

from ..call import Call
from ..crypto.signing import unverified_payload
from ..routes import route
from . import access, authorization_request, claims, clients, parameters, screens
from .errors import BadLogoutUri, InvalidRequest, UnknownClient


class LogoutRequest(parameters.Parameters, kw_only=True):
    id_token_hint: str | None = None
    client_id: str | None = None
    post_logout_redirect_uri: str | None = None
    state: str | None = None
    ui_locales: str | None = None


class _Audience(msgspec.Struct):
    aud: str


@route("endSession", dialect="browser", dpop=False)
def end_session(call: Call, asked: LogoutRequest) -> screens.Screen:
    """End the session of `id_token_hint`, and show the page that logs the browser out."""
    if not (asked.id_token_hint or asked.client_id or asked.post_logout_redirect_uri):
        return _for_no_client(call, asked)
    authorization_request.check_state(asked.state)
    client = clients.find(call, asked.client_id or _claimed_client(asked.id_token_hint))
    if client is None:
        raise UnknownClient
    screen = screens.Logout(bundle_id=client.bundle_id, confirm=True, ui_locales=asked.ui_locales)
    hint = None
    if asked.id_token_hint:
        hint = claims.read_hint(call, asked.id_token_hint)
        if hint is None:
            # Perhaps its key has been replaced. The user can still log out, and goes nowhere.
            return screen
        if hint.aud != client.id:
            raise InvalidRequest("id_token_hint is another client's than client_id.")
    if uri := asked.post_logout_redirect_uri:
        if not clients.is_registered(uri, client.settings.logout_uris):
            raise BadLogoutUri
        screen.redirect_to = parameters.added_to(uri, state=asked.state)
    if hint:
        call.audit.user_id, call.audit.session_id = hint.sub, hint.sid
        screen.user_id = hint.sub
        if found := access.session_of(call, hint.sub, hint.sid):
            # Only now: anyone who finds an old ID token could use it to log its user out.
            screen.confirm = False
            found.end(call)
    return screen


def _for_no_client(call: Call, asked: LogoutRequest) -> screens.Screen:
    """Each app has its own login, and logging out of the wrong one would only look like success."""
    meant = [bundle_id for bundle_id, app in call.apps.items() if app.clients]
    if len(meant) != 1:
        raise UnknownClient
    return screens.Logout(bundle_id=meant[0], confirm=True, ui_locales=asked.ui_locales)


def _claimed_client(hint: str | None) -> str | None:
    """Trusted no more than the parameter client_id, which anyone can write too."""
    try:
        return msgspec.json.decode(unverified_payload(hint or "") or b"", type=_Audience).aud
    except (ValueError, RecursionError):
        return None
