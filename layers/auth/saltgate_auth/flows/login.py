"""/getSalt and /login."""

from typing import Annotated

import msgspec

from ..accounts import lifecycle, lookups, names
from ..call import Call
from ..codes import tickets
from ..constants import MAX_DEVICE_NAME_LENGTH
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
from ..limits import throttle
from ..login import challenges, devices, lock, passkeys, sessions
from ..routes import route
from ..schemes.base import SaltReply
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
    account_key: str
    user: User
    amr: list[str]


@route(
    "getSalt",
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
    bucket = lock.admit(call, account, body.ticket).bucket
    salt = call.tx.get(salt_key(account.account_key))
    if salt is None or salt.scheme != account.scheme.name:
        salt = account.scheme.decoy_salt(lifecycle.decoy_hex(call.keys, account.account_key))
    if salt is None:
        raise throttle.charge_address(call, NoSuchAccount(), exempt=bucket != throttle.STRANGER)
    reply = account.scheme.describe(salt, call.parameters)
    if account.app.migration and account.app.scheme == "signed-time":
        from ..migration import offer  # Other apps do not pay for loading it.

        reply.migration_key = offer.key_for(call, account)
    return reply


@route(
    "login",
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
    account_key, user = proved.account_key, proved.user
    if user.disabled:
        raise Disabled

    call.tx.hold(user_key(account_key))
    _note_language(call, account_key, user, body.language)
    device = devices.trust(
        call, account_key, user, body.device_name, showed_factor="mfa" in proved.amr
    )
    name = device.name if device else body.device_name
    session = sessions.new(call, user, device, name, proved.amr)
    reply = sessions.start(call, account_key, user, session)
    if body.jwt and not reply.needs_factor:
        sessions.add_jwt(call, account_key, user, session, reply)
    return reply


def _by_password(call: Call, body: Login) -> _Proved:
    if body.account is None:
        raise missing("account")
    name = names.read(call, body.account, body.bundle_id)
    proof = name.scheme.read_proof(call.fields, call.parameters)
    call.check_proofs(proof)
    account = names.locate(
        call,
        name,
        lambda account_key: lock.keys_read(call, account_key, body.ticket, guessing=True),
    )
    account_key, admitted = account.account_key, lock.admit(call, account, body.ticket)
    user = throttle.judge_password(
        call, account_key, account.user, name.scheme, proof, admitted.bucket
    )
    if body.ticket is not None:
        call.tx.delete(tickets.key_of(account_key, body.ticket))
    return _Proved(account_key, user, ["pwd", *_amr_of(admitted.ticket, user)])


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
    account_key, user = found
    call.audit.user_id = user.user_id
    verified = passkeys.verify(call, account_key, user, answer)
    # Only for the passkey's holder, or the answer would tell anyone which user ids exist.
    if verified:
        answer.check_use(call, "login", bundle_id or user.bundle_id)
    if not verified or bundle_id not in (None, user.bundle_id):
        raise throttle.charge_address(call, wrong, exempt=False)
    _, app = call.choose_app(user.bundle_id)
    if lock.is_on(app, user) and call.device is None:
        raise lock.refusal(app, user)
    return _Proved(account_key, user, ["swk" if verified.synced else "hwk", "user", "mfa"])


def _note_language(call: Call, account_key: str, user: User, named: str | None) -> None:
    # A header only fills a gap: two browsers that differ must not cost a write at each login.
    app = call.apps[user.bundle_id]
    language = languages.choose(app, named) or user.language or call.language(app, None)
    if language != user.language:
        user.language = language
        call.tx.put(user_key(account_key), user)
