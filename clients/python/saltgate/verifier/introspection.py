"""Asking the service about a session token (RFC 7662)."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from ..errors import BadRequest, NotLoggedIn, Unavailable
from ..transport import Transport
from .callers import Claims, is_for
from .request import Request

_LONGEST_FORM = 16 * 1024  # The service's limit.


class Introspection:
    def __init__(self, service: Transport, audience: str, form: dict[str, str]) -> None:
        self._service = service
        self._audience = audience
        self._form = form

    def check(self, request: Request) -> Claims:
        form = {**self._form, "token": request.token}
        if request.proof:
            url = request.url.encode(errors="replace").decode()
            form |= {"dpop": request.proof, "htm": request.method, "htu": url}
        # The service would refuse the form, and a stranger's junk would look like an outage.
        if len(urlencode(form)) > _LONGEST_FORM:
            raise NotLoggedIn("The token, its proof or the URL is too long.")
        answer = self._ask(form)
        if not (answer["active"] and is_for(answer, self._audience)):
            raise NotLoggedIn(
                "The token is expired, revoked or for another app or API, or its proof is bad."
            )
        return answer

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
