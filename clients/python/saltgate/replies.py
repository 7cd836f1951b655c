"""An HTTP response in; checked data or a typed error out."""

import json
import re
from typing import Any, TypeVar

import httpx

from . import errors
from .errors import ProtocolError, SaltgateError, Throttled, Unavailable
from .results import Removal
from .text import printable

T = TypeVar("T")

OUTSIDE_TIME_WINDOW = 30002
LOGGED_OUT = 40003
TOKEN_STALE = 40004
_THROTTLED = 30004
_NEW_DEVICE = 40002
_NOT_POSSIBLE = 40006
_PAUSED = 40009
_NO_ACCOUNT_OR_NOT_STORED = 40001


class StaleToken(Unavailable):
    """The token has expired or been replaced, and its session lives."""


class GatewayRefusal(ProtocolError):
    """A 401 or 403 without saltgate's envelope."""


_ERRORS: dict[int, type[SaltgateError]] = {
    10001: errors.AccountExists,
    20001: Unavailable,
    20002: errors.CodeNotSent,
    30001: errors.WrongCredentials,
    40001: errors.WrongCredentials,
    40003: errors.NotLoggedIn,
    40004: StaleToken,
    40005: errors.WrongCode,
    40007: errors.AccountDisabled,
    40008: errors.NotAllowed,
    50001: errors.BadRequest,
    50002: errors.BadRequest,
    50003: errors.BadRequest,
}


class Data:
    """A JSON object from the server, trusted no further than each field's type."""

    def __init__(self, fields: object) -> None:
        self._fields: dict[str, Any] = fields if isinstance(fields, dict) else {}

    def whole(self) -> dict[str, Any]:
        return dict(self._fields)

    def optional(self, name: str, kind: type[T]) -> T | None:
        return None if self._fields.get(name) is None else self.get(name, kind)

    def get(self, name: str, kind: type[T]) -> T:
        value = self._fields.get(name)
        if type(value) is not kind:
            raise _malformed(name)
        return value

    def matching(self, name: str, pattern: str) -> str:
        value = self.get(name, str)
        if not re.fullmatch(pattern, value):
            raise _malformed(name)
        return value

    def token(self, name: str) -> str:
        return self.matching(name, r"[A-Za-z0-9._~-]{1,2048}")

    def user_id(self) -> str:
        """An imported account keeps its old id, which may hold any character."""
        return self.matching("userId", r"(?s).{1,512}")

    def flag(self, name: str) -> bool:
        return self.optional(name, bool) or False

    def time(self, name: str) -> int:
        value = self.get(name, int)
        if not 0 <= value < 2**34:  # Far enough for any date, near enough for any date library.
            raise _malformed(name)
        return value

    def texts(self, name: str) -> list[str]:
        return [Data({name: item}).get(name, str) for item in self.get(name, list)]

    def optional_texts(self, name: str) -> list[str]:
        return self.texts(name) if self.optional(name, list) else []

    def objects(self, name: str) -> list["Data"]:
        return [Data(item) for item in self.get(name, list)]

    def optional_objects(self, name: str) -> list["Data"]:
        return self.objects(name) if self.optional(name, list) else []


def read_removals(data: Data) -> list[Removal]:
    return [
        Removal(
            item.get("id", str),
            item.get("type", str),
            item.optional("name", str),
            None if item.optional("createdAt", int) is None else item.time("createdAt"),
            item.optional("keepable", bool) is not False,
        )
        for item in data.optional_objects("removes")
    ]


def _read_pause(message: str, data: Data) -> errors.LoginPaused:
    return errors.LoginPaused(
        message,
        data.get("step", str),
        data.optional_texts("methods"),
        data.optional("suggested", str),
        data.flag("canSkip"),
        data.optional("contact", str),
        {one.user_id(): one.get("account", str) for one in data.optional_objects("accounts")},
        data.optional_texts("fields"),
        data.optional("termsVersion", str),
        data.optional("profile", dict) or {},
    )


def _malformed(name: str) -> ProtocolError:
    return ProtocolError(f"The server's reply has no valid `{name}`.")


class Reply:
    """A response's envelope. `rc` is None when the response is a gateway's and has none."""

    def __init__(self, response: httpx.Response) -> None:
        try:
            envelope = json.loads(response.content)
        except (ValueError, RecursionError):
            envelope = None
        if not isinstance(envelope, dict) or type(envelope.get("rc")) is not int:
            envelope = {}
        self.rc: int | None = envelope.get("rc")
        self.data = Data(envelope.get("data"))
        self._status = response.status_code
        self._info = printable(str(envelope.get("errorInfo") or f"Refused with rc {self.rc}."))

    def result(self) -> Data:
        if self.rc == 0:
            return self.data
        if self.rc is None:
            raise self._gateway_error()
        error = self._refusal(self.rc)
        error.reason, error.data = self.data.optional("reason", str), self.data.whole()
        raise error

    def _refusal(self, rc: int) -> SaltgateError:
        if rc == _THROTTLED:
            wait = self.data.optional("retryAfter", int) or 1
            return Throttled(self._info, rc=rc, retry_after=wait)
        if rc == _NEW_DEVICE:
            if self.data.optional("methods", list) is None:
                return errors.NewDevice(self._info, rc=rc)
            return errors.NewDevice(self._info, rc=rc, methods=self.data.texts("methods"))
        if rc == _PAUSED:
            return _read_pause(self._info, self.data)
        if rc == _NOT_POSSIBLE:
            return errors.NotPossible(self._info, rc=rc, removes=read_removals(self.data))
        if rc == _NO_ACCOUNT_OR_NOT_STORED and self._status >= 500:
            return Unavailable(self._info, rc=rc)
        return _ERRORS.get(rc, ProtocolError)(self._info, rc=rc)

    def _gateway_error(self) -> SaltgateError:
        status = self._status
        if status >= 500 or status in (408, 429):
            return Unavailable(f"The service is not answering (HTTP {status}): try again later.")
        if status in (401, 403):
            return GatewayRefusal(f"A gateway refused the request (HTTP {status}): check the URL.")
        if status == 413:
            return errors.BadRequest("The request is too large.")
        if 300 <= status < 400:
            return ProtocolError(
                f"The server redirects (HTTP {status}), and redirects are never followed: "
                "use the service's own URL."
            )
        return ProtocolError(f"The reply (HTTP {status}) is not saltgate's: check the URL.")
