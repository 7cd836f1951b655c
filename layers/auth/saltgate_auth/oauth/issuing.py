"""What /token takes and gives, and the session that a user's approval turns into."""

from typing import Literal

import msgspec

from ..call import Call
from ..errors import NeedsFactor
from ..login import jwts, sessions
from ..profiles import claims as custom_claims
from ..profiles import records
from ..settings.apis import OPENID_SCOPES
from ..store.authorizations import Requested
from ..store.tokens import Backchannel, Session, session_key
from ..store.users import User, user_key
from . import claims, clients, resources
from .clients import KnownClient
from .errors import InvalidGrant


class TokenRequest(clients.Credentials, kw_only=True):
    grant_type: str | None = None
    code: str | None = None
    redirect_uri: str | None = None
    code_verifier: str | None = None
    refresh_token: str | None = None
    device_code: str | None = None
    scope: str | None = None
    resource: str | None = None


class TokenReply(msgspec.Struct, kw_only=True, omit_defaults=True):
    access_token: str
    token_type: Literal["Bearer", "DPoP"]
    expires_in: int
    refresh_token: str | None = None
    scope: str | None = None
    id_token: str | None = None


def also_read(call: Call, client: KnownClient, account_key: str) -> None:
    """Only the first read shows the scope, and whether the account's copy lacks a claim."""
    call.tx.load_with_next(records.profile_key(account_key))
    app = call.apps.get(client.bundle_id)
    if app and (app.claims or app.hooks.before_token):
        call.tx.load_with_next(records.metadata_key(account_key))


def start(
    call: Call,
    client: KnownClient,
    form: TokenRequest,
    approved: Requested,
    account_key: str,
    approving: tuple[User, Session] | None,
) -> tuple[Session, TokenReply]:
    if approving is None or not client.is_of(approving[0].bundle_id):
        raise InvalidGrant("The session that approved this code is over. Log in again.")
    user, approver = approving
    client = client.in_app(user.bundle_id)
    resources.check_same(call, client, form.resource, approved.resource)
    name = approved.client_name or client.name
    session = sessions.new(call, user, user.device(approver.device_id), name, approver.amr)
    session.client_id, session.client_stamp = client.id, client.stamp
    session.scope, session.resource = approved.scope, approved.resource
    session.consent, session.bound_key = approved.consent, call.device_id
    session.inherited_auth_time, session.made_by = approver.auth_time, approver.made_by
    if not (session.is_live(user) and call.apps.honours(user.bundle_id, session)):
        raise InvalidGrant("The user's consent or the API has been withdrawn. Ask anew.")
    note_backchannel(call, client, user, session)
    pair = sessions.start(call, account_key, user, session)
    call.tx.hold(user_key(account_key))
    call.tx.hold(session_key(account_key, approver.session_id))
    scopes = resources.allowed(call, client, session.resource, session.scope.split())
    return session, reply(call, client, account_key, user, session, pair, scopes, approved.nonce)


def note_backchannel(call: Call, client: KnownClient, user: User, session: Session) -> None:
    if client.settings.backchannel_logout_uri:
        session.backchannel = Backchannel(call.request.public_url, user.bundle_id, user.user_id)


def reply(
    call: Call,
    client: KnownClient,
    account_key: str,
    user: User,
    session: Session,
    pair: sessions.Tokens,
    scopes: list[str],
    nonce: str | None = None,
) -> TokenReply:
    if pair.needs_factor:
        raise NeedsFactor
    # An API's token says nothing of what the client may learn about the user.
    in_token = [name for name in scopes if not (session.resource and name in OPENID_SCOPES)]
    # A key that first comes with a refresh binds only this access token. Were it to bind the
    # session, a thief with the refresh token could shut the owner out, and never be noticed.
    scope, key = " ".join(in_token) or None, call.device_id
    custom = custom_claims.of(call, account_key, user, session)
    access_token, expires = jwts.issue(call, user, session, custom, scope, key)
    made = TokenReply(
        access_token=access_token,
        token_type="DPoP" if key else "Bearer",
        expires_in=expires - int(call.now),
        refresh_token=pair.refresh_token if "refresh_token" in client.settings.grants else None,
        scope=" ".join(scopes) or None,
    )
    if "openid" in scopes:
        info = claims.about(call, account_key, user, session, scopes)
        made.id_token = claims.id_token(call, info, session, custom, expires, nonce)
    return made
