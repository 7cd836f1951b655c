"""One request to /manage, with a machine's token."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

from ..errors import BadRequest, NotFound, NotLoggedIn, WrongCredentials
from ..machine_token import MachineToken
from ..replies import Data, Reply, StaleToken
from ..transport import Transport, as_json


def path_of(user_id: str, action: str = "") -> str:
    """An imported id may hold any character, and must not lead to another route or account."""
    if not user_id:
        raise BadRequest("The user's id is empty.")
    segment = quote(user_id, safe="", errors="surrogatepass").replace(".", "%2E")
    return f"users/{segment}/{action}" if action else f"users/{segment}"


class Service:
    def __init__(self, transport: Transport, token: MachineToken) -> None:
        self._transport = transport
        self._token = token

    def close(self) -> None:
        self._transport.close()
        self._token.close()

    def send(self, method: str, path: str, fields: Mapping[str, Any] | None = None) -> Data:
        given = {name: value for name, value in (fields or {}).items() if value is not None}
        options = {"params": given} if method in ("GET", "DELETE") else {"content": as_json(given)}
        token = self._token.get()
        try:
            return self._send_with(token, method, path, options)
        except (StaleToken, NotLoggedIn):
            return self._send_with(self._token.get(refused=token), method, path, options)

    def _send_with(self, token: str, method: str, path: str, options: dict[str, Any]) -> Data:
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        response = self._transport.request(method, f"manage/{path}", headers=headers, **options)
        try:
            return Reply(response).result()
        except WrongCredentials as error:  # The same rc, at a login, is a missing account.
            raise NotFound(str(error), rc=error.rc) from None
