"""The checks that need an account, and removing what they made."""

import base64
import secrets
import time
from argparse import Namespace
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

from ...answers import Confirmation
from ...app_info import AppInfo
from ...client import Client
from ...errors import (
    BadRequest,
    LoginPaused,
    NewDevice,
    NotAllowed,
    NotLoggedIn,
    NotPossible,
    ProtocolError,
    SaltgateError,
    Unavailable,
    WrongCode,
    WrongCredentials,
)
from ...storage import MemoryStorage
from ...verifier import Verifier
from ..commands.shared import sending, with_code
from ..prompts import Prompts
from .report import LOGIN, Report, Skip
from .throw_away import sample_profile

_SENDING = (
    "Look at the parameter EmailSender, which SES must have verified, or SmsCountryCodes. "
    "In their sandboxes, SES and SNS reach verified recipients only."
)
_NO_CODE = "No code was typed."


class Walk:
    """A throw-away account's life, or with --account a visit to one that exists."""

    def __init__(self, report: Report, options: Namespace, info: AppInfo, prompts: Prompts) -> None:
        self._step = report.step
        self._options, self._info, self._prompts = options, info, prompts
        self._throw_away = options.account is None
        self._name: str = options.account or f"saltgate-check-{secrets.token_hex(6)}"
        self._by_code = "password" not in info.login
        asks = not (self._throw_away or self._by_code)
        self._password = prompts.password() if asks else secrets.token_urlsafe(24)
        self._may_exist = self._exists = self._visited = False
        self._user_id: str | None = None
        self._address: str | None = options.account or options.contact
        self._answers: dict[str, Any] = {
            "profile": sample_profile(info) or None,
            "accept_terms": info.terms_version,
        }
        # Only for a password that is worth nothing may the server choose the scheme.
        app = f"{info.bundle_id}:{info.scheme}" if self._throw_away else options.app
        self._client = Client(
            options.url, app, storage=MemoryStorage(), device_name="saltgate check"
        )

    def run(self) -> None:
        if self._by_code:
            with self._step(LOGIN, _SENDING, needed=True):
                self._log_in_by_code()
        else:
            self._enter_by_password()
        self._use()

    def _enter_by_password(self) -> None:
        client = self._client
        with self._step("Sign a request", needed=True), suppress(WrongCredentials, NewDevice):
            client.get_salt(self._name)
        if self._throw_away:
            with self._step("Sign up", needed=True) as step:
                if self._info.sign_up == "verified" and self._options.contact:
                    step.advice = _SENDING
                self._sign_up()
                step.detail = self._name
            with self._step("Refuse a wrong password"):
                _expect(WrongCredentials, lambda: client.login(self._name, "not the password"))
        with self._step(LOGIN, needed=True):
            self._log_in()

    def _use(self) -> None:
        client = self._client
        if self._info.second_factor == "required" and self._throw_away:
            with self._step("Set up an authenticator app", needed=True):
                self._set_up_totp()
        with self._step("Read the account"):
            client.me()
        with self._step("Refresh the tokens"):
            client.refresh()
        with self._step(
            "Get and verify a JWT", "Look at the parameters SigningKeys and PublicUrl."
        ):
            self._verify_jwt()
        if self._by_code:  # A code has been delivered, and deleting needs this session.
            return
        if self._throw_away and self._info.sign_up == "open":
            with self._step("Deliver a code", _SENDING):
                self._confirm_contact()
        if self._throw_away:
            with self._step("Log out"):
                client.logout()

    def close(self) -> None:
        """Runs after a failure and after Ctrl-C too."""
        with self._client:
            if self._may_exist:
                with self._step("Delete the account") as step:
                    # The address may be another account's name.
                    which = f"--user-id {self._user_id}" if self._user_id else self._name
                    step.advice = (
                        f"Remove it with `saltgate admin delete {which} "
                        f"--app {self._info.bundle_id}`."
                    )
                    self._delete()
            elif self._visited:
                with self._step("Log out"):
                    self._leave()

    def _sign_up(self) -> None:
        client, mode, contact = self._client, self._info.sign_up, self._options.contact
        if mode == "open":
            self._register(None)
        elif mode == "verified" and contact:
            self._name = contact
            client.send_code("register", contact)
            news = f"A code is on its way to {contact}, unless that name is taken."
            with_code(self._prompts, news, WrongCode(_NO_CODE), self._register)
        else:
            self._name += "@example.com"  # Nothing is sent to it.
            _expect(NotAllowed, lambda: self._register(None))
            way = "an address of yours with --contact"
            if mode == "invited":
                way = "an invited account with --account"
            raise Skip(f"It is refused to strangers, as it should be. To go on, name {way}.")

    def _register(self, code: str | None) -> None:
        self._may_exist = True
        try:
            self._client.register(self._name, self._password, code=code, **self._answers)
        except SaltgateError as error:
            self._may_exist = isinstance(error, Unavailable)
            raise
        self._exists = True

    def _log_in(self) -> None:
        def log_in(code: str | None) -> None:
            self._client.login(self._name, self._password, code=code)
            self._visited = not self._throw_away

        try:
            log_in(None)
        except NewDevice as error:
            with_code(self._prompts, str(error), error, log_in)

    def _log_in_by_code(self) -> None:
        """Whether the address has an account shows only afterwards. Only a new one is deleted."""
        client, address = self._client, self._address
        if "code" not in self._info.login:
            raise Skip("This app has neither passwords nor sent codes. Try its login page.")
        if not address:
            raise Skip("This app has no passwords. Name an address of yours with --contact.")
        news = sending(
            lambda: client.send_code("login", address), f"Type the code sent to {address}."
        )
        try:
            login = with_code(
                self._prompts,
                news,
                WrongCode(_NO_CODE),
                lambda code: client.login_with_code(address, code, **self._answers),
            )
        except LoginPaused as pause:
            raise Skip(
                f"The code works, but the step {pause.step} follows. Name another address."
            ) from None
        self._throw_away = self._may_exist = self._exists = login.created
        self._visited, self._user_id = not login.created, login.user_id

    def _proof(self) -> str | Confirmation:
        return self._client.confirm() if self._by_code else self._password

    def _set_up_totp(self) -> None:
        secret = self._client.start_totp().secret
        key = base64.b32decode(secret + "=" * (-len(secret) % 8))
        totp = TOTP(key, 6, SHA1(), 30, enforce_key_length=False)  # noqa: S303 (RFC 6238)
        self._client.set_totp(self._proof(), totp.generate(time.time()).decode())

    def _verify_jwt(self) -> None:
        try:
            headers = {"Authorization": f"Bearer {self._client.jwt()}"}
        except NotAllowed as error:
            raise Skip(str(error)) from None
        with Verifier(self._options.url, self._info.bundle_id) as verifier:
            if verifier.check("GET", "", headers).user_id != self._client.me().user_id:
                raise ProtocolError("The JWT names another user.")

    def _confirm_contact(self) -> None:
        if not (contact := self._options.contact):
            raise Skip("Name an e-mail address or phone number of yours with --contact.")
        self._client.send_code("contact", contact)
        with_code(
            self._prompts,
            f"A code is on its way to {contact}.",
            WrongCode(_NO_CODE),
            lambda code: self._client.set_contact(self._password, code),
        )

    def _delete(self) -> None:
        client = self._client
        try:
            client.me()
        except NotLoggedIn:
            try:
                client.login(self._name, self._password)
            except (WrongCredentials, NewDevice):
                if self._exists:
                    raise
                raise Skip("It was never made.") from None
        if client.me().needs_factor:  # Without one, the app lets nobody delete an account.
            self._set_up_totp()
        client.delete_account(self._proof())
        if not self._by_code:
            _expect(WrongCredentials, lambda: client.login(self._name, self._password))

    def _leave(self) -> None:
        """Take this run's device off the account's list, which also ends its session."""
        with suppress(NotAllowed, NotPossible):
            own = next(device for device in self._client.devices() if device.current)
            if not self._would_lose_more(own.device_id):
                self._client.remove_device(self._proof(), own.device_id)
                return
        self._client.logout()

    def _would_lose_more(self, device_id: str) -> bool:
        try:
            return bool(self._client.dry_run("remove_device", device_id=device_id))
        except BadRequest:  # An older service has no dry run.
            return False


def _expect(refusal: type[SaltgateError], attempt: Callable[[], object]) -> None:
    with suppress(refusal):
        attempt()
        raise ProtocolError("The service accepted a request that it must refuse.")
