"""/me, /changePassword, /setContact and /deleteAccount."""

from typing import Annotated, Literal

import msgspec

from ..accounts import lifecycle, links, names, notices
from ..call import Call
from ..codes import recovery_codes, sent_codes
from ..delivery.languages import Language
from ..delivery.wording import Kind
from ..errors import AccountExists, WrongCode, WrongState
from ..fields import Body, Reply, about, extended, given
from ..login import callers, lock, offered, reauthentication, sessions
from ..login.changes import Change, Changed, Sparing
from ..profiles import terms
from ..routes import route
from ..schemes.choice import SCHEMES
from ..store import listing, rows
from ..store.tokens import session_key


class Profile(Reply):
    user_id: str
    account: str
    bundle_id: str
    session_id: str
    device_lock: bool
    contact: str | None
    recovery_codes_left: int
    roles: list[str]
    amr: Annotated[list[str], about("How the session was made (RFC 8176).")]
    needs_factor: Annotated[bool, about("The session can do little but set up a factor.")]
    has_password: bool
    name_follows_contact: Annotated[bool, about("Whether a new contact renames the account.")]
    recovery_codes_id: Annotated[str | None, about("Changes when they are replaced.")] = None
    needs_terms: Annotated[bool, about("The app's present terms have not been accepted.")] = False


class PasswordChange(Sparing):
    keep_sessions: Annotated[bool, about("For renewing the salt, or raising the cost.")] = False
    account: Annotated[str | None, about("The name to take, if the account has none.")] = None


class PasswordSet(Changed):
    salt: str


class ContactConfirmation(Body):
    code: sent_codes.TypedCode
    language: Language = None


class ContactSet(Reply):
    """If the account was renamed, its sessions have ended, and this has the fields of a login."""

    contact: str
    account: str | None = None
    user_id: str | None = None
    session_id: str | None = None
    token: str | None = None
    token_type: Literal["Bearer", "DPoP"] | None = None
    expires_at: int | None = None
    refresh_token: str | None = None


@route("me", token=True, read_only=True)
def me(call: Call, body: Body) -> Profile:
    """The token's account."""
    caller = callers.by_token(call, callers.Access.ANY)
    user, session = caller.user, caller.session
    return Profile(
        user_id=user.user_id,
        account=user.account,
        bundle_id=user.bundle_id,
        session_id=session.session_id,
        device_lock=lock.is_on(caller.app, user),
        contact=user.contact,
        recovery_codes_left=len(user.recovery_digests),
        roles=user.roles,
        amr=session.amr,
        needs_factor=not lock.is_full(caller.app, user, session),
        has_password=offered.has_password(caller.app, user),
        name_follows_contact=lifecycle.name_follows_contact(caller.app, user),
        recovery_codes_id=recovery_codes.id_of(user),
        needs_terms=terms.are_due(caller.app, user),
    )


@route(
    "changePassword",
    token=True,
    proof=True,
    credential="replacement",
    dry_run=True,
    refusals=(AccountExists, WrongState),
)
def change_password(call: Call, body: PasswordChange) -> PasswordSet:
    """Replace the password, and end every other session."""
    caller = reauthentication.require(call, with_credential=True)
    account_key, user, session = caller.account_key, caller.user, caller.session
    offered.require(caller.app, "password")
    change = Change.by(call, caller, body)
    if not body.keep_sessions:
        user.end_sessions(but=session.session_id)
        # With a contact to fall back on, another device's codes do not wait for its removal.
        change.sweep(codes_too=bool(user.contact) and user.recovery_device != session.device_id)
    reply = change.finish(adds_a_way=not lock.is_on(caller.app, user))

    if not user.account:
        name = given(body.account, "account")
        lifecycle.give_name(call.tx, call.keys, caller.app, account_key, user, name)
    kind = Kind.PASSWORD_RENEWED if body.keep_sessions else Kind.PASSWORD_CHANGED
    notices.tell(call, user, kind if user.has_password else Kind.PASSWORD_SET)
    session.password_stamp = user.password_changed_on(user.device(session.device_id))
    call.tx.put(session_key(account_key, session.session_id), session)
    credential = SCHEMES[caller.app.scheme].read_credential(call.fields, replacing=True)
    lifecycle.save_credential(call.tx, account_key, user, credential)
    return extended(reply, PasswordSet, salt=credential.salt.salt)


@route("setContact", token=True, proof=True, refusals=(WrongCode, AccountExists))
def set_contact(call: Call, body: ContactConfirmation) -> ContactSet:
    """Confirm the contact that a code was sent to."""
    typed = sent_codes.read(body.code)
    caller = reauthentication.require(call)
    user, old = caller.user, caller.session
    code = sent_codes.redeem(
        call, caller.account_key, user, "contact", typed, sent_codes.bucket(call, user, old)
    )
    if code is None:
        raise WrongCode
    if user.contact != code.contact:
        renames = lifecycle.name_follows_contact(caller.app, user)
        renames &= names.plain(user.account) != names.plain(code.contact)
        notices.tell(call, user, Kind.RENAMED if renames else Kind.CONTACT_REPLACED)
    user.language = call.language(caller.app, body.language) or user.language
    account_key, stamp = caller.account_key, user.session_stamp
    lifecycle.set_contact(call.tx, call.keys, caller.app, account_key, user, code.contact)
    if old.made_by and not user.has_way_in(old.made_by):
        # The old contact's other sessions have ended. This one goes if the new one is replaced.
        old.made_by = user.contact_way
        call.tx.put(session_key(account_key, old.session_id), old)
    if user.session_stamp == stamp:
        return ContactSet(code.contact)

    sessions.tidy(call, account_key)
    session = sessions.new(call, user, user.device(old.device_id), old.device_name, old.amr)
    session.inherited_auth_time, session.made_by = old.auth_time, old.made_by
    tokens = msgspec.to_builtins(sessions.start(call, account_key, user, session))
    return msgspec.convert(tokens | {"contact": code.contact, "account": user.account}, ContactSet)


@route("deleteAccount", token=True, proof=True)
def delete_account(call: Call, body: Body) -> Reply:
    """Delete the account, and free its name."""
    caller = reauthentication.require(call)
    account_key, tables = caller.account_key, call.services.tables
    lifecycle.remove(call.tx, call.keys, account_key, caller.user)
    notices.tell(call, caller.user, Kind.ACCOUNT_DELETED)
    user_id = caller.user.user_id
    call.afterwards_try(lambda: rows.delete_all(tables, account_key, user_id, call.deadline))
    call.afterwards_try(lambda: listing.tidy_codes(tables, account_key, call.deadline))
    sessions.tidy(call, account_key)
    links.revoke_afterwards(call, caller.user, caller.user.links)
    return Reply()
