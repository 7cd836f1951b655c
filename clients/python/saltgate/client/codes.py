"""Sending and checking codes, and the contact that they go to."""

from contextlib import suppress
from typing import Any, Literal

from ..answers import Confirmation, ProviderAnswer, provider_field
from ..errors import (
    NewDevice,
    NotLoggedIn,
    SaltgateError,
    Throttled,
    Unavailable,
    WrongCredentials,
)
from ..passwords import encode_password
from ..replies import Data
from ..results import Profile
from ..text import printable
from ..tokens import read_pair
from .base import ClientBase, Send


class CodeCalls(ClientBase):
    def send_code(
        self,
        purpose: Literal["contact", "device", "reset", "register", "name", "login", "confirm"],
        to: str | None = None,
    ) -> None:
        """Have a message sent. The answer does not tell whether an account exists.

        Args:
            purpose: "login" to log in by code, "register" to sign up with a password, "device" to
                pass device lock, "reset" for a forgotten password, or "name" for a forgotten name,
                which the message gives in place of a code. With a session, "contact" to confirm a
                new contact, or "confirm" ahead of `confirm`.
            to: The account for "device" and "reset", nothing for "confirm", and otherwise an
                e-mail address or phone number.

        Raises:
            Throttled: A code went out a moment ago, or the day's codes are used up. With the
                `reason` "longCodeSent", a message of the last hour has one that works.
            CodeNotSent: The message could not be sent.
            NotAllowed: The app takes invited users only, or leaves this way in out.
        """
        body = {"purpose": purpose, "contact" if purpose in ("contact", "name") else "account": to}
        if purpose in ("contact", "confirm"):
            self._ask_to_send(self._tokens.send, body)
        else:
            self._ask_to_send(self._send_as_device, body | {"bundleId": self._app})
        if purpose == "contact":
            self._unconfirmed_contact = to
        elif purpose == "device" and to:
            self._tickets.expect_totp(to, False)

    def _ask_to_send(self, send: Send, body: dict[str, Any]) -> None:
        def attempt(unsure: bool) -> None:
            try:
                send("sendCode", body)
            except Throttled as error:
                if not unsure:
                    raise
                wait = error.retry_after
                message = f"A code may have been sent. If none arrives, ask again in {wait} s."
                raise Throttled(message, rc=error.rc, retry_after=wait) from None

        self._retries.until_answered(attempt)

    def confirm(
        self, *, code: str | None = None, provider: ProviderAnswer | None = None
    ) -> Confirmation:
        """Return what an account with no password passes in place of one, once, within 5 minutes.

        With no argument it stands for the login itself, which is enough for 5 minutes. After that,
        the change raises `NotPossible` with the `reason` "confirm".

        Args:
            code: From `send_code("confirm")`.
            provider: A linked provider's answer to a `provider_nonce` of the purpose "confirm".

        Raises:
            WrongCode: The code or the answer is wrong, expired or used.
            NotPossible: The account has a password, or the provider logged in someone else.
        """
        if code is None and provider is None:
            return Confirmation(None)
        body = {"code": code, "provider": provider_field(provider)}
        data = self._retries.spend(lambda: self._tokens.send("confirm", body))
        return Confirmation(data.token("confirmation"))

    def verify_code(
        self,
        account: str,
        purpose: Literal["device", "reset"],
        code: str,
        *,
        method: Literal["totp"] | None = None,
    ) -> None:
        """Check a code on its own. The next `login` or `reset_password` then needs none.

        Args:
            account: The account's name.
            purpose: What the code is for.
            code: A sent code or a recovery code.
            method: "totp" if the code is an authenticator app's. Its purpose is "device".

        Raises:
            WrongCode: The code is wrong, expired or used.
            Throttled: Too many wrong codes.
        """
        self._tickets.trade(account, purpose, code, totp=method == "totp")

    def set_contact(self, password: str | Confirmation, code: str) -> str:
        """Confirm the contact that `send_code("contact", ...)` wrote to, and return it.

        Where the app names accounts by their address, this also renames the account. Every
        session then ends, this device gets a new one, and the salt is renewed.

        Args:
            password: The current password.
            code: The code that the new contact got.

        Raises:
            WrongCode: The code is wrong, expired or used.
            WrongCredentials: The password is wrong.
            AccountExists: The account would be renamed, and the new name is taken.
        """
        profile, prove = self._confirmed(password)

        def write() -> Data:
            data = prove("setContact", {"code": code})
            if data.optional("token", str):
                self._tokens.keep(read_pair(data))
            return data

        def landed() -> Data | None:
            try:
                data = self._tokens.send("GET me")
            except NotLoggedIn:
                self._log_in_after_rename(profile, password)
                data = self._tokens.send("GET me")
            return None if data.optional("contact", str) == profile.contact else data

        data = self._retries.write_once(write, landed)
        name = data.optional("account", str) or profile.account
        if name != profile.account and isinstance(password, str):
            self._renew_salt_after_rename(profile.account, name, encode_password(password))
        return data.get("contact", str)

    def _log_in_after_rename(self, profile: Profile, password: str | Confirmation) -> None:
        """A rename ends the session, so a lost reply takes the only good tokens with it."""
        if (name := self._unconfirmed_contact) and isinstance(password, str):
            self._salts.note_use(name)  # This login must not turn into a migration.
            with suppress(WrongCredentials, NewDevice):
                pair = read_pair(self._proofs.login(name, password, self._device_name))
                if pair.user_id == profile.user_id:
                    self._tokens.keep(pair)
                    return
                self._tokens.try_to_end(pair)
        raise NotLoggedIn(
            "A reply was lost, and the session is over. The account may have been renamed: "
            "log in with the new address, or else with the old name."
        )

    def _renew_salt_after_rename(self, old_name: str, name: str, secret: bytes) -> None:
        # Anyone can ask for a salt, and the same one under two names would link them.
        self._salts.keep(old_name, None)
        self._salts.note_use(name)
        try:
            self._credentials.change(name, secret, secret, {"keepSessions": True})
        except SaltgateError as error:
            raise Unavailable(
                f"The account is now named {printable(name)}, but its salt was not renewed: "
                f"rotate it later. {error}",
                rc=error.rc,
            ) from error
