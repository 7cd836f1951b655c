"""From evidence to a session. Only this knows the order: lock and factors, disabled, enrolment."""

from typing import Annotated

import msgspec

from ..call import Call
from ..constants import MAX_DEVICE_NAME_LENGTH
from ..delivery import languages
from ..errors import Disabled
from ..fields import Body, about
from ..store.users import User, user_key
from . import devices, lock, sessions


class Evidence(msgspec.Struct, frozen=True):
    """What a way in has shown about one account."""

    account_key: str
    user: User
    # RFC 8176.
    amr: list[str]
    password: bool = False
    # A code that was sent to the account's contact.
    mailbox: bool = False
    # A passkey, an authenticator app or a recovery code.
    factor: bool = False
    # The id of the passkey or authenticator app, whose removal ends the session.
    made_by: str | None = None


class Wishes(Body):
    """What any login may ask of its session."""

    device_name: Annotated[
        str | None, about("Shown in the lists, as sent.", maxLength=MAX_DEVICE_NAME_LENGTH)
    ] = None
    jwt: sessions.WantsJwt = False
    language: languages.Language = None


def finish(call: Call, evidence: Evidence, wishes: Wishes) -> sessions.Tokens:
    check(call, evidence)
    account_key, user = evidence.account_key, evidence.user
    call.tx.hold(user_key(account_key))
    if user.is_unclaimed:
        user.awaits_login = False
        call.tx.put(user_key(account_key), user)
    _note_language(call, account_key, user, wishes.language)
    name = wishes.device_name
    device = devices.trust(call, account_key, user, name, showed_factor=evidence.factor)
    session = sessions.new(call, user, device, device.name if device else name, evidence.amr)
    session.made_by = evidence.made_by
    reply = sessions.start(call, account_key, user, session)
    if wishes.jwt and not reply.needs_factor:
        sessions.add_jwt(call, account_key, user, session, reply)
    return reply


def check(call: Call, evidence: Evidence) -> None:
    """That the evidence opens the account: for a login, a reset or a migration."""
    check_lock(call, evidence)
    if evidence.user.disabled:
        raise Disabled


def check_lock(call: Call, evidence: Evidence) -> None:
    user = evidence.user
    app = call.apps[user.bundle_id]
    device = (user.device if evidence.password else user.current_device)(call.device_id)
    # A device from before the app required factors may be known by the password alone.
    by_device = device and (evidence.password or device.showed_factor or not app.requires_factor)
    by_mailbox = evidence.mailbox and lock.mailbox_suffices(app, user)
    if lock.is_on(app, user) and not (call.device and (evidence.factor or by_mailbox or by_device)):
        raise lock.refusal(call, user)


def _note_language(call: Call, account_key: str, user: User, named: str | None) -> None:
    # A header only fills a gap: two browsers that differ must not cost a write at each login.
    app = call.apps[user.bundle_id]
    language = languages.choose(app, named) or user.language or call.language(app, None)
    if language != user.language:
        user.language = language
        call.tx.put(user_key(account_key), user)
