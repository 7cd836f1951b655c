"""Making and deleting an account, and setting its password."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from ..answers import Confirmation
from ..credentials import ResetTickets
from ..errors import BadRequest, NewDevice, NotLoggedIn, ProtocolError, WrongCode
from ..passwords import encode_password, refuse_name
from ..readers import lost_reply
from ..results import RecoveryCodeChange, Salt
from ..vault import Ticket
from .base import ClientBase, kept
from .logins import ways_through

T = TypeVar("T")

_HAS_A_NAME = "This account has a name already, and keeps it."
_NEEDS_A_NAME = "This account has no name. Choose one, to log in with the password."


class AccountCalls(ClientBase):
    def check_password(self, password: str, account: str | None = None) -> None:
        """Apply the password policy, as the methods that set a password do.

        Args:
            password: The password that the user wants.
            account: The account's name, for a policy with `refuse_names`.

        Raises:
            WeakPassword: The policy refuses the password. The message says why.
        """
        password = encode_password(password).decode()
        if self._policy.refuse_names:
            refuse_name(password, account or "", "your account's")
            app_name = self._app or ""
            with suppress(ProtocolError):  # An older service has no /app.
                app_name = self.app().name
            refuse_name(password, app_name, "the app's")
        self._policy.check(password)

    def register(
        self,
        account: str,
        password: str,
        *,
        code: str | None = None,
        profile: Mapping[str, Any] | None = None,
        accept_terms: str | None = None,
    ) -> str:
        """Make an account and return its userId. This does not log in.

        Args:
            account: The name. With a code, it is the address that the code went to.
            password: The password, which the policy must accept.
            code: From `send_code("register", account)`. It makes the name the confirmed contact.
            profile: Values by field, with each of `app().sign_up_fields`.
            accept_terms: `app().terms_version`, once the user has accepted the terms.

        Raises:
            AccountExists: The name is taken.
            WeakPassword: The policy refuses the password.
            NotAllowed: The app needs a code or accepted terms, or refuses the account.
            WrongCode: The code is wrong, expired or used.
            Throttled: Too many requests from this address, or too many wrong codes.
        """
        self.check_password(password, account)
        fields = {"code": code, "profile": profile and dict(profile), "acceptTerms": accept_terms}
        return self._credentials.register(account, encode_password(password), fields)

    def get_salt(self, account: str) -> Salt:
        """Fetch, cache and return an account's salt. The other methods do this when they need to.

        Raises:
            NewDevice: Device lock is on, and this device is new.
            WrongCredentials: An hmac-time app has no such account.
            WrongScheme: The app uses another scheme than the client was told.
        """
        return self._retries.repeat(lambda: self._salts.fetch(account)).salt

    def change_password(
        self,
        password: str | Confirmation,
        new_password: str,
        *,
        keep_sessions: bool = False,
        keep: Iterable[str] = (),
        account: str | None = None,
    ) -> RecoveryCodeChange:
        """Set a new password, or a first one, and return what became of the recovery codes.

        Args:
            password: The current password.
            new_password: The new one, which the policy must accept.
            keep_sessions: Leave the other sessions logged in. By default they end.
            keep: Ids from `dry_run`, of what the change is to spare.
            account: The name to take, if the account has none.

        Raises:
            AccountExists: That name is taken.
            WeakPassword: The policy refuses the new password.
            WrongCredentials: The current password is wrong.
        """
        if not self._policy.refuse_names:
            self.check_password(new_password)  # This much needs no request.
        profile, prove = self._confirmed(password)
        if bool(profile.account) == bool(account):
            raise BadRequest(_HAS_A_NAME if account else _NEEDS_A_NAME, reason="account")
        name, new = account or profile.account, encode_password(new_password)
        if self._policy.refuse_names:
            self.check_password(new_password, name)
        wishes = {"keepSessions": keep_sessions, "account": account, **kept(keep)}
        if isinstance(password, Confirmation):
            change = self._credentials.set_first(
                name,
                new,
                lambda fields: prove("changePassword", fields | wishes),
                lambda: self.me().has_password,
            )
        else:
            change = self._credentials.change(name, encode_password(password), new, wishes)
        if keep_sessions and change.reply_lost:
            return lost_reply(voided=False)
        return self._settled(change, profile)

    def rotate_salt(self, password: str) -> None:
        """Give the account a new salt, and raise its cost to this client's. Sessions stay.

        Raises:
            WrongCredentials: `password` is not the current password.
        """
        secret, (profile, _) = encode_password(password), self._confirmed(password)
        self._credentials.change(profile.account, secret, secret, {"keepSessions": True})

    def reset_password(
        self,
        account: str,
        new_password: str,
        *,
        code: str | None = None,
        totp: str | None = None,
        ticket: str | None = None,
        keep: Iterable[str] = (),
    ) -> RecoveryCodeChange:
        """Replace a forgotten password, and return what became of the recovery codes.

        This ends every session, and does not log in. It also sets an invited user's first password.

        Args:
            account: The account's name.
            new_password: The new password, which the policy must accept.
            code: From `send_code("reset", account)`, or a recovery code. It can be left out after
                `verify_code`, or after a call that raised `NewDevice`.
            totp: The authenticator app's code, which a new device needs beside a sent code.
            ticket: In place of `code`: the ticket in an invitation's link.
            keep: Ids from `dry_run`, of what the change is to spare.

        Raises:
            WrongCode: A code is missing, wrong, expired or used.
            NewDevice: The account has a second factor. Call again with `totp`, or with a
                recovery code as `code`.
            WeakPassword: The policy refuses the new password.
            AccountDisabled: An operator disabled the account.
            Throttled: Too many wrong codes.
        """
        wishes = kept(keep)
        if code is not None or ticket or self._tickets.obtain(account, "reset", None):
            self.check_password(new_password, account)  # Before it can cost a code.

        def reset(tickets: ResetTickets) -> RecoveryCodeChange:
            secret = encode_password(new_password)
            change = self._credentials.reset(account, secret, tickets, wishes)
            for used in filter(None, tickets):
                self._tickets.drop(used)
            return change

        return self._with_reset_tickets(account, reset, code=code, totp=totp, invitation=ticket)

    def _with_reset_tickets(
        self,
        account: str,
        run: Callable[[ResetTickets], T],
        *,
        code: str | None,
        totp: str | None,
        invitation: str | None,
    ) -> T:
        """Run a reset or its dry run, and forget a ticket that proves to be bad."""
        was_held = not invitation and self._tickets.holds(account, "reset", code)
        ticket = (
            Ticket("", "", invitation)
            if invitation
            else self._tickets.obtain(account, "reset", code)
        )
        if ticket is None:
            raise WrongCode("Resetting a password needs a code, or a recovery code.")
        device_ticket = self._tickets.obtain(account, "device", totp, totp=True)
        try:
            return run(ResetTickets(ticket, device_ticket))
        except WrongCode:
            self._tickets.drop(ticket)
            if not was_held:
                raise
        except NewDevice as error:
            methods = [method for method in error.methods if method != "code"]
            message = f"This account has a second factor. Also give {ways_through(methods)}."
            raise NewDevice(message, rc=error.rc, methods=methods) from None
        # A recovery code outlasts the ticket that it was traded for.
        return self._with_reset_tickets(account, run, code=code, totp=totp, invitation=None)

    def delete_account(self, password: str | Confirmation) -> None:
        """Delete the account for good, and log out.

        Raises:
            WrongCredentials: `password` is not the current password.
        """
        profile, prove = self._confirmed(password)
        salt = self.get_salt(profile.account) if profile.has_password else None
        self._retries.write_once(
            lambda: bool(prove("deleteAccount", {})),
            lambda: self._salts.is_gone(profile.account, salt) if salt else self._is_logged_out(),
        )
        self._tokens.forget(profile.session_id)
        self._salts.keep(profile.account, None)

    def _is_logged_out(self) -> bool:
        try:
            self._tokens.send("GET me")
        except NotLoggedIn:
            return True
        return False
