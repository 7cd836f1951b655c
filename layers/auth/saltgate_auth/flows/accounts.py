"""/me, /changePassword, /setContact and /deleteAccount."""

from typing import Annotated, Literal

import msgspec

from ..accounts import lifecycle, notices
from ..call import Call
from ..codes import recovery_codes, sent_codes
from ..delivery.languages import Language
from ..delivery.wording import Kind
from ..errors import AccountExists, WrongCode
from ..fields import Body, Reply, about
from ..login import callers, lock, reauthentication, sessions
from ..routes import route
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


class PasswordChange(Body):
    keep_sessions: Annotated[bool, about("For renewing the salt, or raising the cost.")] = False


class PasswordSet(recovery_codes.CodesChanged):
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
    )


@route("changePassword", token=True, proof=True, credential="replacement")
def change_password(call: Call, body: PasswordChange) -> PasswordSet:
    """Replace the password, and end every other session."""
    caller, credential = reauthentication.with_new_credential(call)
    account_key, user, session = caller.account_key, caller.user, caller.session
    reply = PasswordSet(credential.salt.salt)
    if not body.keep_sessions:
        user.end_sessions(but=session.session_id)
        sessions.tidy(call, account_key)
        if user.recovery_device is None or user.recovery_device != session.device_id:
            recovery_codes.void_as_suspect(call, user, session.device_id, reply)
    notices.tell(call, user, Kind.PASSWORD_CHANGED)
    session.password_stamp = user.password_changed_on(user.device(session.device_id))
    call.tx.put(session_key(account_key, session.session_id), session)
    lifecycle.save_credential(call.tx, account_key, user, credential)
    return reply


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
        notices.tell(call, user, Kind.CONTACT_REPLACED)
    user.language = call.language(caller.app, body.language) or user.language
    account_key, stamp = caller.account_key, user.session_stamp
    lifecycle.set_contact(call.tx, call.keys, caller.app, account_key, user, code.contact)
    if user.session_stamp == stamp:
        return ContactSet(code.contact)

    sessions.tidy(call, account_key)
    session = sessions.new(call, user, user.device(old.device_id), old.device_name, old.amr)
    session.inherited_auth_time = old.auth_time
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
    return Reply()
