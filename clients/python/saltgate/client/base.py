"""What a `Client` is made of. Its methods are in the other files here, by topic."""

from collections.abc import Callable, Iterable
from typing import Any, Self

import httpx

from ..answers import Confirmation, confirmation_field
from ..app_info import AppInfo
from ..clock import Clock, SystemClock
from ..connection import Connection
from ..credentials import Credentials
from ..errors import BadRequest, NotPossible, SaltgateError
from ..jwts import Jwts
from ..passwords import Cost, PasswordPolicy, encode_password
from ..proofs import Proofs
from ..readers import lost_reply, read_app, read_profile
from ..replies import Data
from ..results import Profile, RecoveryCodeChange
from ..retries import Retries
from ..salts import Salts
from ..schemes import app_and_scheme
from ..storage import Storage, default_storage
from ..tickets import Tickets
from ..tokens import Tokens
from ..vault import Vault

Send = Callable[[str, dict[str, Any]], Data]


def kept(keep: Iterable[str]) -> dict[str, Any]:
    """The field for a request. The service ignores unknown ids, so a mistake spares nothing."""
    ids = list(keep)
    if isinstance(keep, str) or not all(isinstance(one, str) for one in ids):
        raise BadRequest("`keep` is a list of ids.")
    return {"keep": ids} if ids else {}


class ClientBase:
    def __init__(
        self,
        url: str,
        app: str | None = None,
        *,
        scheme: str | None = None,
        storage: Storage | None = None,
        device_name: str | None = None,
        language: str | None = None,
        migrate: bool = False,
        cost: Cost | None = None,
        password_policy: PasswordPolicy | None = None,
        transport: httpx.BaseTransport | None = None,
        clock: Clock | None = None,
    ) -> None:
        self._app, chosen = app_and_scheme(app, scheme)
        self._device_name = device_name
        self._policy = password_policy or PasswordPolicy()
        self._unconfirmed_contact: str | None = None
        self._attempt: str | None = None
        clock = clock or SystemClock()
        self._connection = connection = Connection(url, transport, clock, language)
        storage = default_storage() if storage is None else storage
        self._vault = vault = Vault(storage, connection.url, self._app)
        self._retries = retries = Retries(clock)
        self._tokens = tokens = Tokens(connection, vault)
        self._jwts = Jwts(connection, tokens, retries)
        self._tickets = Tickets(connection, vault, retries, self._app)
        self._salts = salts = Salts(connection, vault, self._app, chosen, cost or Cost())
        self._proofs = Proofs(connection, vault, salts, self._app, chosen, migrate)
        self._credentials = Credentials(salts, self._proofs, tokens, retries, chosen)

    def close(self) -> None:
        """Close the connections. The session stays in the storage."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def app(self) -> AppInfo:
        """Return the app's public settings, such as its name and who may sign up.

        This needs no session, and changes nothing about how the client behaves.

        Raises:
            BadRequest: The service has no such app.
        """
        query = {"bundleId": self._app} if self._app else {}
        return read_app(self._retries.repeat(lambda: self._connection.get_public("app", query)))

    def me(self) -> Profile:
        """Return the account that is logged in, with its contact and roles.

        Raises:
            NotLoggedIn: There is no session, or it is over.
        """
        return read_profile(self._send("GET me"))

    def _settled(self, change: RecoveryCodeChange, before: Profile) -> RecoveryCodeChange:
        """If the reply was lost, /me tells what became of the recovery codes."""
        if not change.reply_lost:
            return change
        if not before.recovery_codes_left:
            return lost_reply(voided=False)
        try:
            now = self.me()
        except SaltgateError:
            return change
        if not now.recovery_codes_left:
            return lost_reply(voided=True)
        if now.recovery_codes_id is None:  # An older service.
            return change
        return lost_reply(voided=now.recovery_codes_id != before.recovery_codes_id)

    def _send(self, route: str, body: dict[str, Any] | None = None) -> Data:
        """Call a route that takes the token, and does no harm when it is repeated."""
        return self._retries.repeat(lambda: self._tokens.send(route, body))

    def _end(self, route: str, body: dict[str, Any], done_if: type[Exception]) -> None:
        """Call a route that ends something. After a lost reply, `done_if` says that it has."""

        def attempt(unsure: bool) -> None:
            try:
                self._tokens.send(route, body)
            except done_if:
                if not unsure:
                    raise

        self._retries.until_answered(attempt)

    def _send_as_device(self, route: str, body: dict[str, Any]) -> Data:
        """Call a route that takes no token, once."""
        return self._connection.send(self._vault.read(), route, body)

    def _confirmed(self, password: str | Confirmation) -> tuple[Profile, Send]:
        """The account, and a way to call, once, a route that takes the token and a proof."""
        if isinstance(password, Confirmation):
            profile, field = self.me(), confirmation_field(password)
            if profile.has_password:
                raise NotPossible("This account has a password: give it.", reason="hasPassword")
            return profile, lambda route, body: self._tokens.send(route, body | field)
        secret, profile = encode_password(password), self.me()
        if not profile.has_password:
            advice = "This account has no password: pass what `confirm` returns in its place."
            raise NotPossible(advice, reason="confirm")
        return profile, lambda route, body: self._proofs.prove(
            profile.account, secret, lambda prover: self._tokens.send(route, body, prover)
        )
