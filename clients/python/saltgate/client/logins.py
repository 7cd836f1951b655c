"""Logging in, through device lock if need be."""

from typing import Any

from ..errors import BadRequest, CodeNotSent, NewDevice, Throttled, Unavailable, WrongCode
from ..passwords import encode_password
from ..replies import Data
from ..results import Login
from ..tokens import read_pair
from ..vault import Ticket
from .codes import CodeCalls

_WAYS = {
    "code": "the code sent to the account's contact",
    "totp": "the code from your authenticator app",
    "passkey": "a passkey in a browser",
    "recoveryCode": "a recovery code",
}


def ways_through(methods: list[str], joint: str = ", or ") -> str:
    """What a 40002 says can pass the lock, in words."""
    ways = [words for method, words in _WAYS.items() if method in methods]
    return joint.join(ways) or "the help of the app's team"


class LoginCalls(CodeCalls):
    def login(
        self, account: str, password: str, *, code: str | None = None, totp: str | None = None
    ) -> Login:
        """Start a session and return it. The session that this device had before is ended.

        Args:
            account: The name, in any spelling.
            password: The password.
            code: After `NewDevice`, whatever the user typed: a sent code, an authenticator app's
                code or a recovery code.
            totp: An authenticator app's code, to pass the lock in the first call.

        Raises:
            WrongCredentials: The account or the password is wrong. A code stays good.
            NewDevice: Device lock stops this device. A code was sent, if one can pass the lock.
            WrongCode: The code is wrong, expired or used.
            Throttled: Too many wrong passwords or codes.
            AccountDisabled: An operator disabled the account.
            WrongScheme: The app uses another scheme than the client was told.
        """
        return self._by_password(account, password, code, totp)

    def _by_password(
        self,
        account: str,
        password: str,
        code: str | None,
        totp: str | None,
        attempt: str | None = None,
    ) -> Login:
        encode_password(password)  # What cannot be a password must not cost a code.
        if code is not None and totp is not None:
            raise BadRequest("Give a code or an authenticator app's code, not both.")
        typed = code if totp is None else totp
        was_held = self._tickets.holds(account, "device", code)
        ticket = self._tickets.obtain(account, "device", typed, totp=totp is not None)
        try:
            data = self._retries.repeat(lambda: self._login(account, password, ticket, attempt))
        except NewDevice as error:
            self._tickets.expect_totp(account, "totp" in error.methods)
            if was_held and not self._tickets.holds(account, "device", code):
                # A recovery code outlasts the ticket that it was traded for.
                return self._by_password(account, password, code, None, attempt)
            if typed is not None:
                raise WrongCode("That code has expired or been used: log in again.") from None
            raise self._ask_for_code(account, error) from None
        if ticket is not None:
            self._tickets.drop(ticket)
        return self._start(data, rotation_due=self._salts.rotation_due(account))

    def login_with_passkey(self, passkey: dict[str, Any]) -> Login:
        """Start a session and return it. The session that this device had before is ended.

        Args:
            passkey: An authenticator's answer to `passkey_options("login")`, in WebAuthn's JSON.

        Raises:
            WrongCredentials: No account has this passkey, or its signature is wrong.
            ProtocolError: The challenge is used, expired or another device's: ask for a new one.
            AccountDisabled: An operator disabled the account.
        """
        body = {"bundleId": self._app, "passkey": passkey, "deviceName": self._device_name}
        # A challenge works once, so a repeat could only hide an outage behind a refusal.
        data = self._send_as_device("login", body)
        return self._start(data, rotation_due=False)

    def _start(self, data: Data, *, rotation_due: bool) -> Login:
        pair = read_pair(data)
        self._tokens.try_to_end(self._tokens.keep(pair))
        return Login(
            pair.user_id,
            pair.session_id,
            rotation_due,
            data.flag("needsFactor"),
            data.flag("created"),
        )

    def _login(
        self, account: str, password: str, ticket: Ticket | None, attempt: str | None
    ) -> Data:
        if ticket is not None:
            try:
                return self._proofs.login(
                    account, password, self._device_name, ticket.value, attempt
                )
            except WrongCode as error:
                if error.reason == "attempt":
                    raise
                # If a login whose reply was lost used the ticket up, this device is trusted now.
                self._tickets.drop(ticket)
        return self._proofs.login(account, password, self._device_name, None, attempt)

    def _ask_for_code(self, account: str, refusal: NewDevice) -> NewDevice:
        advice = f"Log in with {ways_through(refusal.methods, ', or with ')}."
        sent = "code" in refusal.methods
        if sent:
            try:
                self.send_code("device", account)
            except (Throttled, CodeNotSent, Unavailable) as error:
                advice = advice.replace(_WAYS["code"], "a code that was sent earlier")
                advice, sent = f"{advice} Asking for a new code gave: {error}", False
        message = f"Device lock is on and this device is new. {advice}"
        return NewDevice(message, rc=refusal.rc, code_sent=sent, methods=refusal.methods)
