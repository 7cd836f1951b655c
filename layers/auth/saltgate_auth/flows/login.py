"""/getSalt and /login."""

from ..accounts import lifecycle, names
from ..call import Call
from ..constants import MAX_DEVICE_NAME_LENGTH
from ..errors import (
    BadRequest,
    DeviceLocked,
    Disabled,
    LoginNotStored,
    NoSuchAccount,
    Paused,
    Throttled,
    UnknownApp,
    WrongState,
    WrongTicket,
)
from ..limits import addresses, throttle
from ..login import methods, pipeline, sessions
from ..login.methods import password
from ..login.request import DeviceTicket, Login
from ..routes import route
from ..schemes.base import SaltReply
from ..store.salts import salt_key


class SaltRequest(names.Named):
    ticket: DeviceTicket = None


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
    refusals=(UnknownApp, DeviceLocked, WrongTicket, Disabled, Paused, WrongState),
    # For wrong passwords too, or an outage would allow guesses that nothing counts.
    failed_write=LoginNotStored,
)
def log_in(call: Call, body: Login) -> sessions.Tokens:
    """Trade a password proof, a passkey, a sent code or a provider's answer for tokens."""
    if len(body.device_name or "") > MAX_DEVICE_NAME_LENGTH:
        raise BadRequest(f"deviceName must be at most {MAX_DEVICE_NAME_LENGTH} characters.")
    if body.attempt is None and methods.is_at_once(call, body):
        return pipeline.finish(call, methods.prove(call, body), body)
    if call.request.method == "GET":
        raise BadRequest("Only a password login may use GET. Use POST with a JSON body.")
    from ..attempts import steps  # Logins by password or passkey do not pay for loading it.

    return steps.log_in(call, body)
