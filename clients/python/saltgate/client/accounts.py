"""Making and deleting an account, and setting its password."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TypeVar

from ..credentials import ResetTickets
from ..errors import NewDevice, ProtocolError, WrongCode
from ..passwords import encode_password, refuse_name
from ..readers import lost_reply
from ..results import RecoveryCodeChange, Salt
from ..vault import Ticket
from .base import ClientBase, kept
from .logins import ways_through

T = TypeVar("T")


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

    def register(self, account: str, password: str, *, code: str | None = None) -> str:
        """Make an account and return its userId. This does not log in.

        Args:
            account: The name. With a code, it is the address that the code went to.
            password: The password, which the policy must accept.
            code: From `send_code("register", account)`. It makes the name the confirmed contact.

        Raises:
            AccountExists: The name is taken.
            WeakPassword: The policy refuses the password.
            NotAllowed: The app needs a code, or takes invited users only.
            WrongCode: The code is wrong, expired or used.
            Throttled: Too many requests from this address, or too many wrong codes.
        """
        self.check_password(password, account)
        return self._credentials.register(account, encode_password(password), code)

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
        password: str,
        new_password: str,
        *,
        keep_sessions: bool = False,
        keep: Iterable[str] = (),
    ) -> RecoveryCodeChange:
        """Set a new password, and return what became of the recovery codes.

        Args:
            password: The current password.
            new_password: The new one, which the policy must accept.
            keep_sessions: Leave the other sessions logged in. By default they end.
            keep: Ids from `dry_run`, of what the change is to spare.

        Raises:
            WeakPassword: The policy refuses the new password.
            WrongCredentials: The current password is wrong.
        """
        old, new = encode_password(password), encode_password(new_password)
        profile = self.me() if self._policy.refuse_names else None
        self.check_password(new_password, profile.account if profile else None)
        profile = profile or self.me()
        wishes = {"keepSessions": keep_sessions, **kept(keep)}
        change = self._credentials.change(profile.account, old, new, wishes)
        if keep_sessions and change.reply_lost:
            return lost_reply(voided=False)
        return self._settled(change, profile)

    def rotate_salt(self, password: str) -> None:
        """Give the account a new salt, and raise its cost to this client's. Sessions stay.

        Raises:
            WrongCredentials: `password` is not the current password.
        """
        secret = encode_password(password)
        self._credentials.change(self.me().account, secret, secret, {"keepSessions": True})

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

    def delete_account(self, password: str) -> None:
        """Delete the account for good, and log out.

        Raises:
            WrongCredentials: `password` is not the current password.
        """
        secret, profile = encode_password(password), self.me()
        salt = self.get_salt(profile.account)
        self._retries.write_once(
            lambda: bool(self._prove(profile, secret, "deleteAccount", {})),
            lambda: self._salts.is_gone(profile.account, salt),
        )
        self._tokens.forget(profile.session_id)
        self._salts.keep(profile.account, None)
