"""/me, /changePassword, /setContact and /deleteAccount."""

from typing import Annotated, Literal

import msgspec

from ..checks import accounts, codes, identity, lock, notices, recovery_codes, sessions
from ..checks.call import Call
from ..checks.routes import route
from ..delivery.languages import Language
from ..delivery.wording import Kind
from ..errors import AccountExists, WrongCode
from ..fields import Body, Reply, about
from ..store import listing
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
    code: codes.TypedCode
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


@route(token=True, read_only=True)
def me(call: Call, body: Body) -> Profile:
    """The token's account."""
    caller = identity.by_token(call, identity.Access.ANY)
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
        needs_factor=not identity.is_full(caller.app, user, session),
    )


@route(token=True, proof=True, credential="replacement")
def change_password(call: Call, body: PasswordChange) -> PasswordSet:
    """Replace the password, and end every other session."""
    caller, credential = identity.with_new_credential(call)
    index, user, session = caller.index, caller.user, caller.session
    reply = PasswordSet(credential.salt.salt)
    if not body.keep_sessions:
        user.end_sessions(but=session.session_id)
        sessions.tidy(call, index)
        if user.recovery_device is None or user.recovery_device != session.device_id:
            recovery_codes.void_as_suspect(call, user, session.device_id, reply)
    notices.tell(call, user, Kind.PASSWORD_CHANGED)
    session.password_stamp = user.password_changed_on(user.device(session.device_id))
    call.tx.put(session_key(index, session.session_id), session)
    accounts.save_credential(call.tx, index, user, credential)
    return reply


@route(token=True, proof=True, refusals=(WrongCode, AccountExists))
def set_contact(call: Call, body: ContactConfirmation) -> ContactSet:
    """Confirm the contact that a code was sent to."""
    typed = codes.read(body.code)
    caller = identity.by_token_and_password(call)
    user, old = caller.user, caller.session
    code = codes.redeem(call, caller.index, user, "contact", typed, codes.asker(call, user, old))
    if code is None:
        raise WrongCode
    if user.contact != code.contact:
        notices.tell(call, user, Kind.CONTACT_REPLACED)
    user.language = call.language(caller.app, body.language) or user.language
    index = accounts.set_contact(call.tx, call.keys, caller.app, caller.index, user, code.contact)
    if index == caller.index:
        return ContactSet(code.contact)

    sessions.tidy(call, caller.index)
    session = sessions.new(call, user, user.device(old.device_id), old.device_name, old.amr)
    session.inherited_auth_time = old.auth_time
    tokens = msgspec.to_builtins(sessions.start(call, index, user, session))
    return msgspec.convert(tokens | {"contact": code.contact, "account": user.account}, ContactSet)


@route(token=True, proof=True)
def delete_account(call: Call, body: Body) -> Reply:
    """Delete the account, and free its name."""
    caller = identity.by_token_and_password(call)
    index, tables = caller.index, call.services.tables
    accounts.remove(call.tx, call.keys, index, caller.user)
    notices.tell(call, caller.user, Kind.ACCOUNT_DELETED)
    call.afterwards_try(lambda: listing.tidy_codes(tables, index, call.deadline))
    sessions.tidy(call, index)
    return Reply()
