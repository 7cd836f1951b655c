"""Sending and checking codes, and the contact that they go to."""

from contextlib import suppress
from typing import Literal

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
from .base import ClientBase


class CodeCalls(ClientBase):
    def send_code(
        self, purpose: Literal["contact", "device", "reset", "register", "name"], to: str
    ) -> None:
        """Have a message sent. The answer does not tell whether an account exists.

        Args:
            purpose: "register" to sign up, "contact" to confirm a new contact (this needs a
                session), "device" to pass device lock, "reset" for a forgotten password, or
                "name" for a forgotten name, which the message then gives in place of a code.
            to: The account for "device" and "reset". Otherwise an e-mail address or phone number.

        Raises:
            Throttled: A code went out a moment ago, or the day's codes are used up.
            CodeNotSent: The message could not be sent.
            NotAllowed: The app takes invited users only.
        """

        def attempt(unsure: bool) -> None:
            try:
                if purpose == "contact":
                    self._tokens.send("sendCode", {"purpose": purpose, "contact": to})
                else:
                    field = "contact" if purpose == "name" else "account"
                    body = {"purpose": purpose, field: to, "bundleId": self._app}
                    self._connection.send(self._vault.read(), "sendCode", body)
            except Throttled as error:
                if not unsure:
                    raise
                wait = error.retry_after
                message = f"A code may have been sent. If none arrives, ask again in {wait} s."
                raise Throttled(message, rc=error.rc, retry_after=wait) from None

        self._retries.until_answered(attempt)
        if purpose == "contact":
            self._unconfirmed_contact = to
        elif purpose == "device":
            self._tickets.expect_totp(to, False)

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

    def set_contact(self, password: str, code: str) -> str:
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
        secret, profile = encode_password(password), self.me()

        def write() -> Data:
            data = self._prove(profile, secret, "setContact", {"code": code})
            if data.optional("token", str):
                self._tokens.keep(read_pair(data))
            return data

        def landed() -> Data | None:
            try:
                data = self._tokens.send("me")
            except NotLoggedIn:
                self._log_in_after_rename(profile, password)
                data = self._tokens.send("me")
            return None if data.optional("contact", str) == profile.contact else data

        data = self._retries.write_once(write, landed)
        name = data.optional("account", str) or profile.account
        if name != profile.account:
            self._renew_salt_after_rename(profile.account, name, secret)
        return data.get("contact", str)

    def _log_in_after_rename(self, profile: Profile, password: str) -> None:
        """A rename ends the session, so a lost reply takes the only good tokens with it."""
        if name := self._unconfirmed_contact:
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
