"""Everything that the client raises."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .results import Removal


class SaltgateError(Exception):
    """The root of all errors. `rc` is the server's code, or None if the server gave none.

    `reason` is a word that sets this case apart from others of its class, or None. `data` holds
    the refusal's own fields as the service names them, such as `field` or `scope`.
    """

    def __init__(self, message: str, *, rc: int | None = None, reason: str | None = None) -> None:
        super().__init__(message)
        self.rc = rc
        self.reason = reason
        self.data: dict[str, Any] = {}


class BadRequest(SaltgateError):
    """The client or the server refused an argument."""


class WeakPassword(BadRequest):
    """The password policy refused a new password."""


class AccountExists(SaltgateError):
    """The name is taken."""


class WrongCredentials(SaltgateError):
    """The account or the password is wrong."""


class Throttled(SaltgateError):
    """Too many attempts: wait `retry_after` seconds."""

    def __init__(self, message: str, *, rc: int | None = None, retry_after: int = 1) -> None:
        super().__init__(message, rc=rc)
        self.retry_after = retry_after


class NewDevice(SaltgateError):
    """Device lock is on and this device is not trusted: log in again with a code.

    `methods` lists what can pass the lock, of "code" (a sent one), "totp", "passkey" and
    "recoveryCode". `code_sent` says whether the server took a request to send a code just now.
    """

    def __init__(
        self,
        message: str,
        *,
        rc: int | None = None,
        code_sent: bool = False,
        methods: Iterable[str] = ("code", "recoveryCode"),
    ) -> None:
        super().__init__(message, rc=rc)
        self.code_sent = code_sent
        self.methods = list(methods)


@dataclass(eq=False, repr=False)
class LoginPaused(SaltgateError):
    """A login needs a further `step`. Answer it with `Client.continue_login`.

    "factor": show one of `methods`. "contact": confirm an address, perhaps `suggested`, unless
    `can_skip`. "link": log in to the account that has `contact`. "account": choose one of
    `accounts`, which are names by user id. "signUp": give `fields` and accept `terms_version`;
    `profile` has the provider's values.
    """

    message: str
    step: str = ""
    methods: list[str] = field(default_factory=list)
    suggested: str | None = None
    can_skip: bool = False
    contact: str | None = None
    accounts: dict[str, str] = field(default_factory=dict)
    fields: list[str] = field(default_factory=list)
    terms_version: str | None = None
    profile: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        super().__init__(self.message, rc=40009)


class NotFound(SaltgateError):
    """From `Management`: the app has no such user."""


class NotLoggedIn(SaltgateError):
    """There is no session, or it is over. From `Verifier`: the request shows no valid token."""


class WrongCode(SaltgateError):
    """The code is wrong, expired or used."""


class NotPossible(SaltgateError):
    """The account's state does not allow this.

    With the `reason` "lastWayIn", `removes` lists what the change would have taken away.
    """

    def __init__(
        self,
        message: str,
        *,
        rc: int | None = None,
        reason: str | None = None,
        removes: Iterable["Removal"] = (),
    ) -> None:
        super().__init__(message, rc=rc, reason=reason)
        self.removes = list(removes)


class NotAllowed(SaltgateError):
    """The app's settings rule this out: sign-up is restricted, say, or a scope is missing."""


class AccountDisabled(SaltgateError):
    """An operator disabled the account."""


class Unavailable(SaltgateError):
    """The service gave no answer, retries included. A change may or may not have happened."""


class CodeNotSent(SaltgateError):
    """The server could not send the message."""


class ProtocolError(SaltgateError):
    """The reply is not one that a working saltgate service gives."""


class WrongScheme(ProtocolError):
    """The server names another scheme than the one that the client was told."""


class StorageError(SaltgateError):
    """This device's storage cannot be used."""
