"""/getSalt and /login."""

from typing import Annotated

import msgspec

from ..checks import (
    accounts,
    challenges,
    devices,
    lock,
    lookups,
    names,
    passkeys,
    sessions,
    throttle,
    tickets,
)
from ..checks.call import Call
from ..checks.routes import route
from ..delivery import languages
from ..errors import (
    BadRequest,
    DeviceLocked,
    Disabled,
    LoginNotStored,
    NoSuchAccount,
    Throttled,
    UnknownApp,
    WrongPasskey,
    WrongTicket,
)
from ..fields import Body, about, missing
from ..schemes.base import SaltReply
from ..settings import MAX_DEVICE_NAME_LENGTH
from ..store.salts import salt_key
from ..store.transient import Ticket
from ..store.users import User, user_key

DeviceTicket = Annotated[str | None, about("From /verifyCode, to pass device lock.")]


class SaltRequest(names.Named):
    ticket: DeviceTicket = None


class Login(Body):
    account: Annotated[str | None, about("The name as typed. Not needed with a passkey.")] = None
    bundle_id: names.BundleId = None
    ticket: DeviceTicket = None
    passkey: challenges.PasskeyAnswer | None = None
    device_name: Annotated[
        str | None, about("Shown in the lists, as sent.", maxLength=MAX_DEVICE_NAME_LENGTH)
    ] = None
    jwt: sessions.WantsJwt = False
    language: languages.Language = None


class _Proved(msgspec.Struct, frozen=True):
    index: str
    user: User
    amr: list[str]


@route(
    forms=True,
    read_only=True,
    refusals=(UnknownApp, Throttled, NoSuchAccount, DeviceLocked, WrongTicket),
)
def get_salt(call: Call, body: SaltRequest) -> SaltReply:
    """What a device needs to turn the password into a proof."""
    name = names.read(call, body.account, body.bundle_id)
    call.check_proofs()
    account = names.locate(
        call,
        name,
        lambda at: [salt_key(at), *lock.keys_read(call, at, body.ticket, guessing=False)],
    )
    who = lock.admit(call, account, body.ticket).guesser
    salt = call.tx.get(salt_key(account.index))
    if salt is None or salt.scheme != account.scheme.name:
        salt = account.scheme.decoy_salt(accounts.decoy_hex(call.keys, account.index))
    if salt is None:
        raise throttle.charge_address(call, NoSuchAccount(), exempt=who != throttle.STRANGER)
    reply = account.scheme.describe(salt, call.settings)
    if account.app.migration and account.app.scheme == "signed-time":
        from .migration import offer  # Other apps do not pay for loading it.

        reply.migration_key = offer.key_for(call, account)
    return reply


@route(
    proof=True,
    forms=True,
    refusals=(UnknownApp, DeviceLocked, WrongTicket, Disabled),
    # For wrong passwords too, or an outage would allow guesses that nothing counts.
    failed_write=LoginNotStored,
)
def log_in(call: Call, body: Login) -> sessions.Tokens:
    """Trade a password proof, or a passkey's answer, for tokens."""
    if len(body.device_name or "") > MAX_DEVICE_NAME_LENGTH:
        raise BadRequest(f"deviceName must be at most {MAX_DEVICE_NAME_LENGTH} characters.")
    if body.passkey is None:
        proved = _by_password(call, body)
    else:
        proved = _by_passkey(call, body.bundle_id, body.passkey)
    index, user = proved.index, proved.user
    if user.disabled:
        raise Disabled

    call.tx.hold(user_key(index))
    _note_language(call, index, user, body.language)
    device = devices.trust(call, index, user, body.device_name, showed_factor="mfa" in proved.amr)
    name = device.name if device else body.device_name
    session = sessions.new(call, user, device, name, proved.amr)
    reply = sessions.start(call, index, user, session)
    if body.jwt and not reply.needs_factor:
        sessions.add_jwt(call, index, user, session, reply)
    return reply


def _by_password(call: Call, body: Login) -> _Proved:
    if body.account is None:
        raise missing("account")
    name = names.read(call, body.account, body.bundle_id)
    proof = name.scheme.read_proof(call.fields, call.settings)
    call.check_proofs(proof)
    account = names.locate(
        call, name, lambda index: lock.keys_read(call, index, body.ticket, guessing=True)
    )
    index, admitted = account.index, lock.admit(call, account, body.ticket)
    user = throttle.judge_password(call, index, account.user, name.scheme, proof, admitted.guesser)
    if body.ticket is not None:
        call.tx.delete(tickets.key_of(index, body.ticket))
    return _Proved(index, user, ["pwd", *_amr_of(admitted.ticket, user)])


def _amr_of(ticket: Ticket | None, user: User) -> list[str]:
    if ticket is None:
        return []
    if not ticket.by_mailbox:
        return ["otp", "mfa"]
    # A second channel, which is not a second factor.
    return ["mca"] if "@" in (user.contact or "") else ["mca", "sms"]


def _by_passkey(call: Call, bundle_id: str | None, json: challenges.PasskeyAnswer) -> _Proved:
    """No wait applies, since a signature cannot be guessed."""
    if bundle_id is not None:
        call.choose_app(bundle_id)
    answer = challenges.read(call, json)
    call.check_proofs()
    call.tx.load_with_next(throttle.address(call))
    found = lookups.by_user_handle(call.tx, call.keys, answer.user_handle or "")
    wrong = WrongPasskey(serverTime=int(call.now))
    if found is None or found[1].bundle_id not in call.apps:
        raise throttle.charge_address(call, wrong, exempt=False)
    index, user = found
    call.audit.user_id = user.user_id
    verified = passkeys.verify(call, index, user, answer)
    # Only for the passkey's holder, or the answer would tell anyone which user ids exist.
    if verified:
        answer.check_use(call, "login", bundle_id or user.bundle_id)
    if not verified or bundle_id not in (None, user.bundle_id):
        raise throttle.charge_address(call, wrong, exempt=False)
    _, app = call.choose_app(user.bundle_id)
    if lock.is_on(app, user) and call.device is None:
        raise lock.refusal(app, user)
    return _Proved(index, user, ["swk" if verified.synced else "hwk", "user", "mfa"])


def _note_language(call: Call, index: str, user: User, named: str | None) -> None:
    # A header only fills a gap: two browsers that differ must not cost a write at each login.
    app = call.apps[user.bundle_id]
    language = languages.choose(app, named) or user.language or call.language(app, None)
    if language != user.language:
        user.language = language
        call.tx.put(user_key(index), user)
