"""For a backend: looking after an app's users. Nothing here touches a keyring or a disk."""

import warnings
from collections.abc import Iterator, Mapping
from typing import Any, Self

import httpx

from ..clock import Clock, SystemClock
from ..errors import AccountExists, NotFound
from ..machine_token import MachineToken
from ..pages import pages
from ..passwords import Cost, PasswordPolicy, encode_password, refuse_name
from ..readers import read_history
from ..replies import Data
from ..results import HistoryEntry
from ..retries import Retries
from ..schemes import app_and_scheme
from ..transport import Transport
from .service import Service, path_of
from .users import User, UserPage, UserSummary, read_page, read_user, read_warnings

_TIMEOUT_SECONDS = 30
_INCOMPLETE = "Older accounts are missing until the operator runs `saltgate admin upgrade`."


class Management:
    """The management API of one client's app. Make one, and share it among threads.

    Args:
        url: The service's public URL.
        client_id: A client with the grant client_credentials, and scopes such as users:read.
        client_secret: Its secret.
        scheme: The app's, for `create_user`. It is never taken from the server.
        cost: Argon2id's cost for new passwords.
        password_policy: Which passwords `create_user` takes.
        transport: An httpx transport. With one, the proxy and certificate variables are not read.
        clock: An object with `now()` and `sleep(seconds)`, for tests.

    Any method can raise `BadRequest`, `Unavailable`, `NotAllowed` (the client is refused, or lacks
    the scope) and `NotFound` (the app has no such user).
    """

    def __init__(
        self,
        url: str,
        client_id: str,
        client_secret: str,
        *,
        scheme: str | None = None,
        cost: Cost | None = None,
        password_policy: PasswordPolicy | None = None,
        transport: httpx.BaseTransport | None = None,
        clock: Clock | None = None,
    ) -> None:
        self._scheme = app_and_scheme(None, scheme)[1]
        self._cost, self._policy = cost or Cost(), password_policy or PasswordPolicy()
        self._retries = Retries(clock or SystemClock())
        service = Transport(url, transport, _TIMEOUT_SECONDS)
        api = f"{service.url}/manage"
        token = MachineToken(
            url, client_id, client_secret, resource=api, transport=transport, clock=clock
        )
        self._service = Service(service, token)

    def close(self) -> None:
        """Close the connections to the service."""
        self._service.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def users(self, search: str | None = None, invited: bool = False) -> Iterator[UserSummary]:
        """Go through the accounts, newest first. Pages are fetched as needed.

        Args:
            search: A name, contact or id, whose matches come first, or a part of a name or contact.
            invited: Only those that have yet to set a password or log in.
        """
        query = {"search": search, "invited": invited or None, "limit": 100}
        for data in pages(lambda cursor: self._send("GET", "users", {**query, "cursor": cursor})):
            if (page := read_page(data)).incomplete:
                warnings.warn(_INCOMPLETE, stacklevel=2)
            yield from page.users

    def users_page(
        self,
        search: str | None = None,
        invited: bool = False,
        cursor: str | None = None,
        limit: int | None = None,
    ) -> UserPage:
        """Return one page of `users`: at most `limit` (50), after the last page's `cursor`."""
        query = {"search": search, "invited": invited or None, "cursor": cursor, "limit": limit}
        return read_page(self._send("GET", "users", query))

    def user(self, user_id: str) -> User:
        """Return an account, with its ways in and its sessions."""
        return read_user(self._send("GET", path_of(user_id)))

    def create_user(
        self,
        account: str,
        *,
        password: str | None = None,
        contact: str | None = None,
        profile: Mapping[str, Any] | None = None,
        metadata: Mapping[str, Any] | None = None,
        roles: list[str] | None = None,
        language: str | None = None,
        invite: bool = False,
    ) -> User:
        """Make an account and return it. A repeat makes no second one.

        Args:
            account: The name.
            password: Under signed-time it is hashed here, and never sent.
            contact: An address, which counts as confirmed.
            profile: Values by field, such as "name".
            metadata: JSON that only the backend and the operator write.
            roles: Its roles.
            language: Of its messages.
            invite: Send a link for choosing a password, in place of giving one.

        Raises:
            AccountExists: `data["userId"]` holds the name. With the `reason` "replyLost", this very
                call may have made that account.
            WeakPassword: The policy refuses the password.
        """
        body = {"account": account, "contact": contact, "roles": roles, "language": language}
        fields = {**body, **_merged(profile, metadata), "invite": invite or None}
        if password is not None:
            if self._policy.refuse_names:
                refuse_name(password, account, "the account's")
            self._policy.check(password)
            secret = encode_password(password)
            fields |= self._scheme.credential(secret, self._cost, replacing=False).fields

        def attempt(unsure: bool) -> Data:
            try:
                return self._service.send("POST", "users", fields)
            except AccountExists as error:
                if unsure:  # It may as well be a stranger's, so it is not handed over as new.
                    error.args = (f"{error} A reply was lost, so this call may have made it.",)
                    error.reason = "replyLost"
                raise

        return read_user(self._retries.until_answered(attempt))

    def update_user(
        self,
        user_id: str,
        *,
        profile: Mapping[str, Any] | None = None,
        metadata: Mapping[str, Any] | None = None,
        roles: list[str] | None = None,
        disabled: bool | None = None,
    ) -> User:
        """Change all that is named, or nothing, and return the account.

        Args:
            user_id: The account's.
            profile: Merged in. None removes a key.
            metadata: Likewise.
            roles: All of them.
            disabled: True also ends the sessions.
        """
        fields = {**_merged(profile, metadata), "roles": roles, "disabled": disabled}
        return read_user(self._send("PATCH", path_of(user_id), fields))

    def delete_user(self, user_id: str) -> list[str]:
        """Delete an account for good, and return any warnings."""

        def attempt(unsure: bool) -> list[str]:
            try:
                return read_warnings(self._service.send("DELETE", path_of(user_id)))
            except NotFound:
                if not unsure:
                    raise
                return []

        return self._retries.until_answered(attempt)

    def history(self, user_id: str) -> Iterator[HistoryEntry]:
        """Go through an account's last 90 days, newest first."""
        path = path_of(user_id, "history")
        return read_history(pages(lambda cursor: self._send("GET", path, {"cursor": cursor})))

    def end_sessions(self, user_id: str) -> User:
        """Log an account out everywhere."""
        return self._act(user_id, "endSessions")

    def clear_limits(self, user_id: str) -> User:
        """Forget an account's wrong passwords and codes."""
        return self._act(user_id, "clearLimits")

    def lift_lock(self, user_id: str) -> User:
        """Turn device lock off, and remove every factor and session. It needs users:recover."""
        return self._act(user_id, "liftLock")

    def invite(self, user_id: str, language: str | None = None) -> User:
        """Send an invitation to the contact of an account that has no password yet."""
        return self._act(user_id, "invite", language=language)

    def recover(self, user_id: str, contact: str, language: str | None = None) -> User:
        """Remove every way in, and invite the owner at `contact`. It needs users:recover."""
        return self._act(user_id, "recover", contact=contact, language=language)

    def request(
        self, method: str, path: str, fields: Mapping[str, Any] | None = None
    ) -> dict[str, Any]:
        """Call any other route under /manage, such as "overview", once, and return its data."""
        return self._service.send(method.upper(), path, fields).whole()

    def _act(self, user_id: str, action: str, **fields: str | None) -> User:
        return read_user(self._send("POST", path_of(user_id, action), fields))

    def _send(self, method: str, path: str, fields: Mapping[str, Any] | None = None) -> Data:
        return self._retries.repeat(lambda: self._service.send(method, path, fields))


def _merged(
    profile: Mapping[str, Any] | None, metadata: Mapping[str, Any] | None
) -> dict[str, Any]:
    return {"profile": profile and dict(profile), "metadata": metadata and dict(metadata)}
