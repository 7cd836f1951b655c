"""/endSession: a client sends the browser here to log out (RP-Initiated Logout 1.0).

A mistake in the request costs the redirect, but never the logout: the user means to leave.
"""

import msgspec

from ..call import Call
from ..crypto.signing import unverified_payload
from ..routes import route
from . import access, authorization_request, claims, clients, parameters, screens
from .errors import InvalidRequest, UnknownClient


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
    client = clients.listed(call, asked.client_id or _claimed_client(asked.id_token_hint))
    if client is None:
        return _for_no_client(call, asked)
    screen = screens.Logout(bundle_id=client.bundle_id, confirm=True, ui_locales=asked.ui_locales)
    try:
        if asked.id_token_hint:
            _follow_hint(call, asked.id_token_hint, client, screen)
        screen.redirect_to = _way_back(asked, client)
    except InvalidRequest as mistake:
        screen.detail = str(mistake)
    return screen


def _follow_hint(
    call: Call, text: str, client: clients.KnownClient, screen: screens.Logout
) -> None:
    hint = claims.read_hint(call, text)
    if hint is None or hint.aud != client.id:
        raise InvalidRequest("id_token_hint is not an ID token of this client, or its key is gone.")
    call.audit.user_id, call.audit.session_id = hint.sub, hint.sid
    screen.user_id, screen.client_id = hint.sub, client.id
    if found := access.session_of(call, hint.sub, hint.sid):
        # Only now: anyone who finds an old ID token could use it to log its user out.
        screen.confirm = False
        found.end(call)


def _way_back(asked: LogoutRequest, client: clients.KnownClient) -> str | None:
    if (uri := asked.post_logout_redirect_uri) is None:
        return None
    if not clients.is_registered(uri, client.settings.logout_uris):
        raise InvalidRequest("post_logout_redirect_uri is not one of this client's logout_uris.")
    authorization_request.check_state(asked.state)
    return parameters.added_to(uri, state=asked.state)


def _for_no_client(call: Call, asked: LogoutRequest) -> screens.Screen:
    """Each app has its own login, and logging out of the wrong one would only look like success."""
    uri, apps = asked.post_logout_redirect_uri or "", call.apps
    with_clients = [bundle_id for bundle_id, app in apps.items() if app.clients]
    with_the_uri = [
        bundle_id
        for bundle_id in with_clients
        if any(
            clients.is_registered(uri, it.logout_uris) for it in apps[bundle_id].clients.values()
        )
    ]
    meant = with_the_uri or with_clients or list(apps)
    if not meant:
        raise UnknownClient
    detail = UnknownClient.advice if uri or asked.client_id or asked.id_token_hint else None
    if len(meant) > 1:
        names = {bundle_id: apps[bundle_id].name or bundle_id for bundle_id in meant}
        return screens.WhichApp(apps=names, detail=detail, ui_locales=asked.ui_locales)
    return screens.Logout(
        bundle_id=meant[0], confirm=True, detail=detail, ui_locales=asked.ui_locales
    )


def _claimed_client(hint: str | None) -> str | None:
    """Trusted no more than the parameter client_id, which anyone can write too."""
    try:
        return msgspec.json.decode(unverified_payload(hint or "") or b"", type=_Audience).aud
    except (ValueError, RecursionError):
        return None
