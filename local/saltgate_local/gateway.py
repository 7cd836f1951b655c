"""What an API Gateway HTTP API does to a request and its reply (payload format 2.0)."""

import base64
import json
import re
import time
import uuid
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, unquote

from saltgate_local.clients import ACCOUNT

MAX_BODY_BYTES = 10 * 1024 * 1024
MAX_HEAD_BYTES = 10_240
_TEXT_TYPES = ("text/", "application/json", "application/xml", "application/javascript")

HeaderList = Mapping[str, str] | Iterable[tuple[str, str]]


class Headers(Mapping[str, str]):
    """Headers as the gateway passes them on: names in lower case, repeats joined by commas."""

    def __init__(self, headers: HeaderList = ()) -> None:
        self._values = _joined((name.lower(), str(value)) for name, value in _pairs(headers))

    def __getitem__(self, name: str) -> str:
        return self._values[name.lower()]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return repr(self._values)


@dataclass(frozen=True)
class Reply:
    status: int
    headers: Headers
    body: bytes


def json_reply(status: int, content: object) -> Reply:
    headers = Headers({"content-type": "application/json", "cache-control": "no-store"})
    return Reply(status, headers, json.dumps(content).encode())


def refusal(status: int, message: str) -> Reply:
    """The gateway's own answer, which has no envelope."""
    return json_reply(status, {"message": message})


def path_parameters(route: str, path: str) -> dict[str, str] | None:
    """What `path` has for each {name} or greedy {name+} of a route, or None if it does not fit."""
    pattern = re.sub(r"\\\{(\w+)\\\}", r"(?P<\1>[^/]+)", re.escape(route))
    found = re.fullmatch(re.sub(r"\\\{(\w+)\\\+\\\}", r"(?P<\1>.+)", pattern), path)
    return found and {name: unquote(value) for name, value in found.groupdict().items()}


def event(
    method: str,
    target: str,
    headers: Headers,
    body: bytes,
    source_ip: str,
    domain: str,
    now: float,
    route: str | None = None,
) -> dict[str, Any]:
    path, _, query = target.partition("?")
    route = route or path
    made: dict[str, Any] = {
        "version": "2.0",
        "routeKey": f"{method} {route}",
        "rawPath": path,
        "rawQueryString": query,
        "headers": {"host": domain, "content-length": str(len(body)), **headers},
        "requestContext": {
            "accountId": ACCOUNT,
            "apiId": "local",
            "domainName": domain,
            "domainPrefix": domain.partition(".")[0],
            "http": {
                "method": method,
                "path": path,
                "protocol": "HTTP/1.1",
                "sourceIp": source_ip,
                "userAgent": headers.get("user-agent", ""),
            },
            "requestId": str(uuid.uuid4()),
            "routeKey": f"{method} {route}",
            "stage": "$default",
            "time": time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(now)),
            "timeEpoch": int(now * 1000),
        },
        "isBase64Encoded": False,
    }
    if cookies := made["headers"].pop("cookie", None):
        made["cookies"] = cookies.split("; ")
    if parameters := path_parameters(route, path):
        made["pathParameters"] = parameters
    if query:
        made["queryStringParameters"] = _joined(parse_qsl(query, keep_blank_values=True))
    if body:
        made["body"], made["isBase64Encoded"] = _event_body(body, headers.get("content-type", ""))
    return made


def reply(result: Mapping[str, Any]) -> Reply:
    """The HTTP reply for what a function returned."""
    body = result.get("body") or ""
    content = base64.b64decode(body) if result.get("isBase64Encoded") else body.encode()
    return Reply(result["statusCode"], Headers(result.get("headers", {})), content)


def is_preflight(method: str, headers: Headers) -> bool:
    return (
        method == "OPTIONS" and "origin" in headers and "access-control-request-method" in headers
    )


def preflight(cors: Mapping[str, Any], headers: Headers) -> Reply:
    """Always 204; a request that is not allowed gets it without the CORS headers."""
    asked = headers.get("access-control-request-headers", "").lower().replace(",", " ").split()
    origin = _allowed_origin(cors, headers)
    if not (
        origin
        and headers["access-control-request-method"] in cors["AllowMethods"]
        and set(asked) <= set(cors["AllowHeaders"])
    ):
        return Reply(204, Headers(), b"")
    granted = {
        "access-control-allow-methods": ",".join(cors["AllowMethods"]),
        "access-control-allow-headers": ",".join(cors["AllowHeaders"]),
        "access-control-max-age": cors["MaxAge"],
    }
    return Reply(204, Headers(origin | granted), b"")


def with_cors(cors: Mapping[str, Any], headers: Headers, answer: Reply) -> Reply:
    """Once it has CORS settings, the gateway drops a function's own CORS headers."""
    own = answer.headers.items()
    kept = {name: value for name, value in own if not name.startswith("access-control-")}
    if origin := _allowed_origin(cors, headers):
        kept |= origin | {"access-control-expose-headers": ",".join(cors["ExposeHeaders"])}
    return Reply(answer.status, Headers(kept), answer.body)


def _allowed_origin(cors: Mapping[str, Any], headers: Headers) -> dict[str, str]:
    origin = headers.get("origin")
    if origin and "*" in cors["AllowOrigins"]:
        return {"access-control-allow-origin": "*"}
    if origin and origin in cors["AllowOrigins"]:
        return {"access-control-allow-origin": origin, "vary": "origin"}
    return {}


def _event_body(body: bytes, content_type: str) -> tuple[str, bool]:
    if content_type.lower().startswith(_TEXT_TYPES):
        try:
            return body.decode(), False
        except UnicodeDecodeError:
            pass  # an event is JSON, so these bytes can reach the function only in base64
    return base64.b64encode(body).decode(), True


def _pairs(headers: HeaderList) -> Iterable[tuple[str, str]]:
    return headers.items() if isinstance(headers, Mapping) else headers


def _joined(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    joined: dict[str, str] = {}
    for name, value in pairs:
        joined[name] = f"{joined[name]},{value}" if name in joined else value
    return joined
