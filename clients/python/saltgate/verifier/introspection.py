"""Asking the service about a session token (RFC 7662)."""

from contextlib import suppress
from typing import Any

from ..errors import BadRequest, NotLoggedIn, Unavailable
from ..results import Caller
from ..transport import Transport
from .access_tokens import caller_in, is_for
from .request import Request

_LONGEST_TOKEN = 512  # Ours have 116 characters.
_LONGEST_PROOF_AND_URL = 5000  # Even percent-encoded, that fits the service's 16 KiB.


class Introspection:
    def __init__(self, service: Transport, app: str, client_id: str, client_secret: str) -> None:
        self._service = service
        self._app = app
        self._client = {"client_id": client_id, "client_secret": client_secret}

    def check(self, request: Request) -> Caller:
        # The service would refuse the form, and a stranger's junk would look like an outage.
        size = len(request.proof or "") + len(request.url.encode(errors="replace"))
        if len(request.token) > _LONGEST_TOKEN or size > _LONGEST_PROOF_AND_URL:
            raise NotLoggedIn("The token, its proof or the URL is too long.")
        form = {**self._client, "token": request.token}
        if request.proof:
            url = request.url.encode(errors="replace").decode()
            form |= {"dpop": request.proof, "htm": request.method, "htu": url}
        answer = self._ask(form)
        caller = caller_in(answer)
        if not (answer["active"] and caller and is_for(answer, self._app)):
            raise NotLoggedIn(
                "The token is expired, revoked or another app's, or its proof is bad."
            )
        return caller

    def _ask(self, form: dict[str, str]) -> dict[str, Any]:
        # Never repeated: the first try may have used the proof up.
        try:
            response = self._service.request("POST", "introspect", data=form)
        except BadRequest as error:
            raise Unavailable(str(error)) from error
        if response.status_code == 200:
            with suppress(ValueError, RecursionError):
                answer = response.json()
                if isinstance(answer, dict) and isinstance(answer.get("active"), bool):
                    return answer
        if response.status_code == 401:
            raise Unavailable("The service refuses Verifier's client_id or client_secret.")
        raise Unavailable(
            f"{self._service.url}/introspect gave no verdict (HTTP {response.status_code})."
        )
