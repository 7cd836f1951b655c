"""Second factors: an authenticator app, and passkeys."""

from typing import Any, Literal

from ..passwords import encode_password
from ..readers import read_factor, read_new_factor
from ..results import Factor, NewFactor, TotpSetup
from .base import ClientBase


class FactorCalls(ClientBase):
    def start_totp(self) -> TotpSetup:
        """Return a new key for an authenticator app. Nothing changes until `set_totp`.

        Raises:
            NotLoggedIn: There is no session, or it is over.
            NotAllowed: The account has a factor that this session has not shown.
        """
        data = self._send("startTotp")
        return TotpSetup(data.token("secret"), data.matching("uri", r"otpauth://[!-~]{1,8192}"))

    def set_totp(self, password: str, code: str) -> NewFactor:
        """Confirm the key from `start_totp`, and return the factor with new recovery codes.

        This turns device lock on, and ends the other devices and sessions.

        Args:
            password: The current password.
            code: What the authenticator app shows now.

        Raises:
            WrongCode: The code is wrong, or the key has expired.
            WrongCredentials: The password is wrong.
        """
        return self._add_factor(password, "setTotp", {"code": code}, "totp")

    def passkey_options(self, purpose: Literal["register", "login"]) -> dict[str, Any]:
        """Return the options to hand to an authenticator, in WebAuthn's JSON form.

        Args:
            purpose: "register" ahead of `add_passkey`, or "login" ahead of `login_with_passkey`.

        Raises:
            NotLoggedIn: "register" needs a session.
        """
        body = {"purpose": purpose}
        if purpose != "login":
            return self._send("passkeyOptions", body).get("options", dict)
        fields = {**body, "bundleId": self._app}
        return self._retries.repeat(
            lambda: self._connection.send(self._vault.read(), "passkeyOptions", fields)
        ).get("options", dict)

    def add_passkey(
        self, password: str, passkey: dict[str, Any], *, name: str | None = None
    ) -> NewFactor:
        """Add a passkey, and return it with recovery codes if it turned device lock on.

        Args:
            password: The current password.
            passkey: An authenticator's answer to `passkey_options("register")`.
            name: What `factors()` calls it.

        Raises:
            WrongCredentials: The password is wrong.
            NotPossible: The account has 20 passkeys, or this one already.
            ProtocolError: The challenge is used, expired or another device's: ask for a new one.
        """
        body = {"passkey": passkey, "name": name}
        return self._add_factor(password, "addPasskey", body, "passkey")

    def factors(self) -> list[Factor]:
        """Return the account's authenticator app and passkeys.

        Raises:
            NotLoggedIn: There is no session, or it is over.
        """
        return [read_factor(item) for item in self._send("factors").objects("factors")]

    def remove_factor(self, password: str, factor_id: str) -> None:
        """Remove an authenticator app or a passkey. Device lock stays as it is.

        Args:
            password: The current password.
            factor_id: A factor from `factors()`.

        Raises:
            WrongCredentials: The password is wrong.
            NotPossible: The account has no such factor.
            NotAllowed: It is the last one, and the app requires a second factor.
        """
        secret, profile = encode_password(password), self.me()
        self._retries.write_once(
            lambda: bool(self._prove(profile, secret, "removeFactor", {"factorId": factor_id})),
            lambda: all(factor.factor_id != factor_id for factor in self.factors()),
        )

    def _add_factor(self, password: str, route: str, body: dict[str, Any], kind: str) -> NewFactor:
        secret, profile = encode_password(password), self.me()
        before = {factor.factor_id for factor in self.factors()}

        def landed() -> NewFactor | None:
            added = [f for f in self.factors() if f.type == kind and f.factor_id not in before]
            if not added:
                return None
            if kind == "passkey" and self.me().device_lock == profile.device_lock:
                return NewFactor(added[0].factor_id, [])
            # The lost reply held recovery codes. Turning the lock on again replaces them.
            data = self._prove(profile, secret, "setDeviceLock", {"enabled": True})
            return NewFactor(added[0].factor_id, data.texts("recoveryCodes"))

        return self._retries.write_once(
            lambda: read_new_factor(self._prove(profile, secret, route, body)), landed
        )
