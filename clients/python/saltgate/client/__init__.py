"""The client's public face: a method for every route."""

from .attempts import AttemptCalls
from .backends import BackendCalls
from .changes import ChangeCalls
from .devices import DeviceCalls
from .factors import FactorCalls
from .links import LinkCalls
from .profiles import ProfileCalls
from .sessions import SessionCalls


class Client(
    ChangeCalls,
    AttemptCalls,
    SessionCalls,
    LinkCalls,
    ProfileCalls,
    DeviceCalls,
    FactorCalls,
    BackendCalls,
):
    """One device's view of one app on a saltgate service. Threads may share it.

    Clients with the same storage, URL and app are the same device, and share one session.

    Args:
        url: The service. It must be HTTPS, unless it is on this machine.
        app: The bundleId, or `bundleId:hmac-time` to give the scheme too.
        scheme: "signed-time" (the default) or "hmac-time". It is never taken from the server.
        storage: Where the device's key and tokens are kept. The default is the system keyring,
            or an encrypted file if SALTGATE_PASSPHRASE is set.
        device_name: What lists of sessions and devices call this device.
        language: The user's language, such as "zh-CN", for the messages that the service sends.
        migrate: Let `login` send the password once, encrypted, for an imported account.
        cost: Argon2id's cost for new passwords.
        password_policy: Which passwords may be chosen.
        transport: An httpx transport. With one, the proxy and certificate variables are not read.
        clock: An object with `now()` and `sleep(seconds)`, for tests.

    Raises:
        BadRequest: The URL, the scheme or the language is not valid.
        StorageError: There is no keyring that encrypts, and no other storage was named.

    Besides the errors that its docstring names, any method can raise `BadRequest` (an argument
    or an environment variable is wrong), `Unavailable` (an outage), `ProtocolError` (the reply
    is not saltgate's) and `StorageError`. One that needs a session raises `NotLoggedIn` without
    one, and `NotAllowed` while the session still needs a second factor. One that takes the
    current password raises `WrongCredentials` for a wrong one, and `Throttled` after too many.
    An account with no password passes what `confirm` returns in its place.
    """
