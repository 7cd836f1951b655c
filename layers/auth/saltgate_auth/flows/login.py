"""/getSalt and /login."""

from typing import Annotated

from ..accounts import lifecycle, names
from ..call import Call
from ..constants import MAX_DEVICE_NAME_LENGTH
from ..errors import (
    BadRequest,
    DeviceLocked,
    Disabled,
    LoginNotStored,
    NoSuchAccount,
    Throttled,
    UnknownApp,
    WrongTicket,
)
from ..fields import about, missing
from ..limits import addresses, throttle
from ..login import challenges, pipeline, sessions
from ..login.methods import passkey, password
from ..routes import route
from ..schemes.base import SaltReply
from ..store.salts import salt_key

DeviceTicket = Annotated[str | None, about("From /verifyCode, to pass device lock.")]


class SaltRequest(names.Named):
    ticket: DeviceTicket = None


class Login(pipeline.Wishes):
    account: Annotated[str | None, about("The name as typed. Not needed with a passkey.")] = None
    bundle_id: names.BundleId = None
    ticket: DeviceTicket = None
    passkey: challenges.PasskeyAnswer | None = None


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
        lambda at: [salt_key(at), *password.keys_read(call, at, body.ticket, guessing=False)],
    )
    bucket = password.admit(call, account, body.ticket).bucket
    salt = call.tx.get(salt_key(account.account_key))
    if salt is None or salt.scheme != account.scheme.name:
        salt = account.scheme.decoy_salt(
            lifecycle.decoy_hex(call.keys, name.bundle_id, name.folded)
        )
    if salt is None:
        raise addresses.charge(call, NoSuchAccount(), exempt=bucket != throttle.STRANGER)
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
    if body.passkey is not None:
        evidence = passkey.prove(call, body.bundle_id, body.passkey)
    elif body.account is not None:
        evidence = password.prove(call, body.account, body.bundle_id, body.ticket)
    else:
        raise missing("account")
    return pipeline.finish(call, evidence, body)
