"""What the verifier needs of a request."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ..errors import NotLoggedIn

_AUTHORIZATION = re.compile(r"(Bearer|DPoP) +([A-Z0-9._~-]{1,8192})", re.IGNORECASE | re.ASCII)
_PROOF = re.compile(r"[A-Za-z0-9._-]{1,8192}")


class Request(NamedTuple):
    method: str
    url: str
    token: str
    proof: str | None  # Only for a token that came as `Authorization: DPoP`.

    @property
    def has_jwt(self) -> bool:
        return self.token.count(".") == 2


def read_request(method: str, url: object, headers: Mapping[str, str]) -> Request:
    found = _AUTHORIZATION.fullmatch(_header(headers, "authorization"))
    if not found:
        raise NotLoggedIn("The request needs one Authorization header with a Bearer or DPoP token.")
    if found[1].lower() == "bearer":
        return Request(method, "", found[2], None)
    proof = _header(headers, "dpop")
    if not _PROOF.fullmatch(proof):
        raise NotLoggedIn("A DPoP token needs one DPoP header with a proof.")
    # Without the query, which no proof covers, and which is not the service's business.
    return Request(method.upper(), re.split("[?#]", str(url))[0], found[2], proof)


def _header(headers: Mapping[str, str], name: str) -> str:
    """Repeats are joined, which no pattern above matches: two readers could pick different ones."""
    return ",".join(value for key, value in headers.items() if key.lower() == name).strip()
