"""A provider's endpoints, asked for JSON of a known shape."""

from collections.abc import Mapping
from typing import TypeVar
from urllib.parse import quote, urlencode

import msgspec

from .. import outbound
from .failures import Nonsense, Rejected, Unavailable

T = TypeVar("T")
Form = Mapping[str, str | None]

_MOST_BYTES = 256 * 1024
# The errors that tell an operator what to mend. Any other is logged by its status alone.
_ERRORS = (
    "invalid_client",
    "invalid_grant",
    "invalid_request",
    "unauthorized_client",
    "bad_verification_code",
    "incorrect_client_credentials",
    "redirect_uri_mismatch",
)
_WECHAT_IS_BUSY = -1


class _Complaint(msgspec.Struct):
    """GitHub sends its `error`, and WeChat its `errcode`, with the status 200."""

    error: object = None
    errcode: int = 0


def encoded(form: Form) -> str:
    return urlencode({name: value for name, value in form.items() if value}, quote_via=quote)


def with_query(url: str, query: Form) -> str:
    return f"{url}{'&' if '?' in url else '?'}{encoded(query)}"


def ask(url: str, shape: type[T], form: Form | None = None, authorization: str | None = None) -> T:
    """A GET, or with a form a POST."""
    try:
        return msgspec.json.decode(send(url, form, authorization), type=shape)
    except (msgspec.DecodeError, ValueError, RecursionError):
        raise Nonsense(f"Bad{shape.__name__.strip('_').title()}") from None


def send(url: str, form: Form | None = None, authorization: str | None = None) -> bytes:
    headers = {"Accept": "application/json"}
    if authorization:
        headers["Authorization"] = authorization
    if form:
        headers["Content-Type"] = "application/x-www-form-urlencoded"
    method, body = ("POST", encoded(form).encode()) if form else ("GET", None)
    try:
        answer = outbound.request(method, url, headers=headers, body=body, most_bytes=_MOST_BYTES)
    except outbound.NoAnswer as silence:
        raise Unavailable(silence.cause) from None
    try:
        complaint = msgspec.json.decode(answer.body, type=_Complaint)
    except (msgspec.DecodeError, ValueError, RecursionError):
        complaint = _Complaint()
    status = f"Status{answer.status}"
    if answer.status >= 500 or answer.status == 429 or complaint.errcode == _WECHAT_IS_BUSY:
        raise Unavailable(status)
    if complaint.errcode:
        raise Rejected(f"errcode{complaint.errcode % 10**9}")
    if complaint.error:
        raise Rejected(next((known for known in _ERRORS if known == complaint.error), status))
    if not answer.ok:
        raise Nonsense(status)
    return answer.body
