"""A client renews its session's tokens (RFC 6749 §6)."""

from ...call import Call
from ...crypto import tokens
from ...errors import LoggedOut
from ...login import callers, sessions
from .. import issuing, resources
from ..clients import KnownClient
from ..errors import InvalidScope
from ..issuing import TokenReply, TokenRequest
from ..parameters import require, words


def grant(call: Call, client: KnownClient, form: TokenRequest) -> TokenReply:
    text = require("refresh_token", form.refresh_token)
    if named := tokens.read(call.keys, tokens.CLIENT_REFRESH, text):
        issuing.also_read(call, client, named.account_key)
    caller = callers.find(call, tokens.CLIENT_REFRESH, text)
    if caller is None:
        raise LoggedOut
    user, session = caller.user, caller.session
    if not (client.owns(user, session) and call.apps.honours(user.bundle_id, session)):
        raise LoggedOut
    client = client.in_app(user.bundle_id)
    if not client.is_public and session.bound_key != call.device_id:
        # Its secret binds the refresh token, so it may change its key (RFC 9449 §5).
        session.bound_key = None
    issuing.note_backchannel(call, client, user, session)
    pair = sessions.rotate(call, caller)
    resources.check_same(call, client, form.resource, session.resource)
    granted = session.scope.split()
    scopes = resources.allowed(call, client, session.resource, words(form.scope) or granted)
    if not set(scopes) <= {*granted, "offline_access"}:
        raise InvalidScope
    return issuing.reply(call, client, caller.account_key, user, session, pair, scopes)
