"""Second factors: an authenticator app, and passkeys."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any, Literal

from ..answers import Confirmation
from ..errors import WrongCode
from ..readers import lost_reply, read_factor, read_new_factor, read_recovery_change
from ..results import Factor, NewFactor, RecoveryCodeChange, TotpSetup
from .base import ClientBase, kept


class FactorCalls(ClientBase):
    def start_totp(self) -> TotpSetup:
        """Return a new key for an authenticator app. Nothing changes until `set_totp`.

        Raises:
            NotLoggedIn: There is no session, or it is over.
            NotAllowed: The account has a factor that this session has not shown.
        """
        data = self._send("startTotp")
        return TotpSetup(data.token("secret"), data.matching("uri", r"otpauth://[!-~]{1,8192}"))

    def set_totp(
        self, password: str | Confirmation, code: str, *, keep: Iterable[str] = ()
    ) -> NewFactor:
        """Confirm the key from `start_totp`, and return the factor with new recovery codes.

        This turns device lock on, and ends the other devices and sessions.

        Args:
            password: The current password.
            code: What the authenticator app shows now.
            keep: Ids from `dry_run`, of what the change is to spare.

        Raises:
            WrongCode: The code is wrong, or the key has expired.
            WrongCredentials: The password is wrong.
        """
        return self._add_factor(password, "setTotp", {"code": code, **kept(keep)}, "totp")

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
        return self._retries.repeat(lambda: self._send_as_device("passkeyOptions", fields)).get(
            "options", dict
        )

    def add_passkey(
        self,
        password: str | Confirmation,
        passkey: dict[str, Any],
        *,
        name: str | None = None,
        keep: Iterable[str] = (),
    ) -> NewFactor:
        """Add a passkey, and return it with recovery codes if it turned device lock on.

        Args:
            password: The current password.
            passkey: An authenticator's answer to `passkey_options("register")`.
            name: What `factors()` calls it.
            keep: Ids from `dry_run`, of what the change is to spare.

        Raises:
            WrongCredentials: The password is wrong.
            NotPossible: The account has 20 passkeys, or this one already.
            ProtocolError: The challenge is used, expired or another device's: ask for a new one.
        """
        body = {"passkey": passkey, "name": name, **kept(keep)}
        return self._add_factor(password, "addPasskey", body, "passkey")

    def factors(self) -> list[Factor]:
        """Return the account's authenticator app and passkeys.

        Raises:
            NotLoggedIn: There is no session, or it is over.
        """
        return [read_factor(item) for item in self._send("GET factors").objects("factors")]

    def remove_factor(
        self, password: str | Confirmation, factor_id: str, *, keep: Iterable[str] = ()
    ) -> RecoveryCodeChange:
        """Remove an authenticator app or a passkey, and return what became of the recovery codes.

        Device lock stays as it is.

        Args:
            password: The current password.
            factor_id: A factor from `factors()`.
            keep: Ids from `dry_run`, of what the change is to spare.

        Raises:
            WrongCredentials: The password is wrong.
            NotPossible: The account has no such factor.
            NotAllowed: It is the last one, and the app requires a second factor.
        """
        profile, prove = self._confirmed(password)
        body = {"factorId": factor_id, **kept(keep)}
        change = self._retries.write_once(
            lambda: read_recovery_change(prove("removeFactor", body)),
            lambda: None if any(f.factor_id == factor_id for f in self.factors()) else lost_reply(),
        )
        return self._settled(change, profile)

    def _add_factor(
        self, password: str | Confirmation, route: str, body: dict[str, Any], kind: str
    ) -> NewFactor:
        profile, prove = self._confirmed(password)
        before = {factor.factor_id for factor in self.factors()}

        def landed() -> NewFactor | None:
            added = [f for f in self.factors() if f.type == kind and f.factor_id not in before]
            if not added:
                return None
            now, made = self.me(), lost_reply()
            if now.recovery_codes_id:
                held_codes = now.recovery_codes_id != profile.recovery_codes_id
            else:
                held_codes = kind == "totp" or now.device_lock != profile.device_lock
            if held_codes:  # Turning the lock on again replaces those of the lost reply.
                with suppress(WrongCode):  # A confirmation works only once.
                    made = read_recovery_change(prove("setDeviceLock", {"enabled": True}))
            return NewFactor(
                added[0].factor_id,
                made.recovery_codes,
                recovery_codes_id=made.recovery_codes_id,
                reply_lost=True,
            )

        return self._retries.write_once(lambda: read_new_factor(prove(route, body)), landed)
