"""Logins by a sent code or a provider, which may pause for a further step."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal

from ..answers import ProviderAnswer, provider_field
from ..errors import BadRequest, LoginPaused, WrongCode
from ..replies import Data
from ..results import Login
from .logins import LoginCalls


class AttemptCalls(LoginCalls):
    def login_with_code(
        self,
        address: str,
        code: str,
        *,
        profile: Mapping[str, Any] | None = None,
        accept_terms: str | None = None,
    ) -> Login:
        """Start a session and return it. If no account has the address, this makes one.

        Args:
            address: The e-mail address or phone number.
            code: From `send_code("login", address)` on this device.
            profile: For a new account, as `register` takes it.
            accept_terms: Likewise.

        Raises:
            LoginPaused: A further step is needed: go on with `continue_login`.
            WrongCode: The code is wrong, expired or used.
            NotAllowed: The app has no login by code, or refuses the new account.
            Throttled: Too many wrong codes.
            AccountDisabled: An operator disabled the account.
        """
        return self._answer({"account": address, "code": code}, profile, accept_terms)

    def provider_nonce(
        self, provider: str, *, purpose: Literal["login", "link", "confirm"] = "login"
    ) -> str:
        """Return the nonce to hand to a provider's SDK. It works once, within 10 minutes.

        Args:
            provider: Its id in the app's settings.
            purpose: "login", or with a session "link" for `add_link` and "confirm" for `confirm`.

        Raises:
            NotAllowed: The app has no such provider.
        """
        body = {"bundleId": self._app, "provider": provider, "purpose": purpose, "native": True}
        send = self._send_as_device if purpose == "login" else self._tokens.send
        return self._retries.repeat(lambda: send("startProvider", body)).token("nonce")

    def login_with_provider(
        self,
        answer: ProviderAnswer,
        *,
        profile: Mapping[str, Any] | None = None,
        accept_terms: str | None = None,
    ) -> Login:
        """Start a session and return it. A first login makes an account, or links to one.

        Args:
            answer: What the provider's SDK gave for `provider_nonce`.
            profile: For a new account, as `register` takes it.
            accept_terms: Likewise.

        Raises:
            LoginPaused: A further step is needed: go on with `continue_login`.
            WrongCode: The answer is wrong, expired, used or another device's.
            NotAllowed: The app has no such provider, or refuses the new account.
            AccountDisabled: An operator disabled the account.
        """
        return self._answer({"provider": provider_field(answer)}, profile, accept_terms)

    def continue_login(
        self,
        *,
        code: str | None = None,
        totp: str | None = None,
        recovery_code: str | None = None,
        skip: bool = False,
        user_id: str | None = None,
        profile: Mapping[str, Any] | None = None,
        accept_terms: str | None = None,
        account: str | None = None,
        password: str | None = None,
        provider: ProviderAnswer | None = None,
        passkey: dict[str, Any] | None = None,
    ) -> Login:
        """Answer the step of this object's last `LoginPaused`. A wrong answer can be corrected.

        Args:
            code: For "factor" and "contact", after `send_step_code`. For "link", with `account`,
                after `send_code("login", ...)`.
            totp: For "factor".
            recovery_code: For "factor".
            skip: For "contact", if `can_skip`.
            user_id: For "account".
            profile: For "signUp".
            accept_terms: For "signUp".
            account: For "link".
            password: For "link", with `account`, and any `code` or `totp` as `login` takes them.
            provider: For "link": one that is linked already.
            passkey: For "factor" and "link", as `login_with_passkey` takes it.

        Raises:
            LoginPaused: Another step follows.
            WrongCode: A code is wrong. With the `reason` "attempt" or "replyLost", start again.
            WrongCredentials: The password or the passkey is wrong.
            NotPossible: The step "link" was answered with another account's login.
        """
        attempt = self._paused()
        if password is not None:
            if account is None:
                raise BadRequest("Give the account with its password.")
            with self._pausing():
                return self._by_password(account, password, code or recovery_code, totp, attempt)
        body = {
            "attempt": attempt,
            "code": code,
            "totp": totp,
            "recoveryCode": recovery_code,
            "skip": skip or None,
            "userId": user_id,
            "account": account,
            "provider": provider_field(provider),
            "passkey": passkey,
        }
        return self._answer(body, profile, accept_terms)

    def send_step_code(self, contact: str | None = None) -> None:
        """Have a code sent for a paused login.

        Args:
            contact: For the step "contact", the address to confirm. For "factor", leave it out.

        Raises:
            Throttled: A code went out a moment ago, or the day's codes are used up.
            CodeNotSent: The message could not be sent.
            NotPossible: This step takes no sent code.
        """
        purpose = "device" if contact is None else "contact"
        body = {"purpose": purpose, "contact": contact, "attempt": self._paused()}
        self._ask_to_send(self._send_as_device, body)

    def _answer(
        self, body: dict[str, Any], profile: Mapping[str, Any] | None, accept_terms: str | None
    ) -> Login:
        body |= {"bundleId": self._app, "deviceName": self._device_name}
        body |= {"profile": profile and dict(profile), "acceptTerms": accept_terms}
        with self._pausing():
            data = self._retries.spend(lambda: self._send_as_device("login", body))
            return self._start(data, rotation_due=False)

    @contextmanager
    def _pausing(self) -> Iterator[None]:
        try:
            yield
        except LoginPaused as pause:
            # It is half a login, so it stays out of what the caller may log.
            self._attempt = Data({"attempt": pause.data.pop("attempt", None)}).token("attempt")
            raise
        self._attempt = None

    def _paused(self) -> str:
        if self._attempt is None:
            raise WrongCode("No login is paused here: start again.", reason="attempt")
        return self._attempt
