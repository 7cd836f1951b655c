"""Who sent an API Gateway event, to which URL, and what the gateway takes for an answer."""

import re
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

import msgspec

from .. import services
from ..call import Request

Event = dict[str, Any]
Response = dict[str, Any]

_LOOPBACK = re.compile(r"(127\.0\.0\.1|([a-z0-9-]+\.)*localhost|\[::1\])(:\d+)?")


def request_of(event: Event, public_url: str) -> Request:
    """From an HTTP API's payload 2.0, or the payload of a REST API."""
    context = event["requestContext"]
    if "http" in context:
        method, address = context["http"]["method"], context["http"]["sourceIp"]
    else:
        method, address = event["httpMethod"], context["identity"]["sourceIp"]
    return Request(
        method=method,
        url=_url(event, public_url),
        address=address,
        authorization=header(event, "authorization") or "",
        dpop=header(event, "dpop"),
        public_url=public_url or _gateway_url(context),
        accept_language=header(event, "accept-language"),
    )


def own_url(event: Event) -> str:
    return request_of(event, services.current().parameters.public_url).public_url


def json_response(status: int, content: object, headers: Mapping[str, str] = {}) -> Response:
    usual = {
        "Cache-Control": "no-store",
        "Content-Type": "application/json",
        "X-Content-Type-Options": "nosniff",
    }
    body = msgspec.json.encode(content).decode()
    return {"statusCode": status, "headers": {**usual, **headers}, "body": body}


def header(event: Event, name: str) -> str | None:
    """Repeats are joined with commas, as an HTTP API does, which makes any credential invalid."""
    listed = event.get("multiValueHeaders") or {
        sent: [value] for sent, value in (event.get("headers") or {}).items()
    }
    values = [value for sent, some in listed.items() if sent.lower() == name for value in some]
    return ",".join(values) if values else None


def _url(event: Event, public_url: str) -> str:
    # Never from Host or X-Forwarded-*: the caller chooses those.
    context = event["requestContext"]
    is_http_api = "rawPath" in event
    called_path: str = event["rawPath"] if is_http_api else context["path"]
    if not public_url:
        return _origin(context) + called_path
    if is_http_api:
        # rawPath has a named stage in front, and never a custom domain's mapping.
        return public_url + _without(f"/{context.get('stage')}", called_path)
    if event["path"] != called_path:
        return public_url + str(event["path"])
    # On a custom domain a REST API leaves the mapping in, and the public URL has it too.
    return public_url + _without(urlsplit(public_url).path, called_path)


def _origin(context: dict[str, Any]) -> str:
    domain = context["domainName"]
    return f"{'http' if _LOOPBACK.fullmatch(domain) else 'https'}://{domain}"


def _gateway_url(context: dict[str, Any]) -> str:
    stage = context.get("stage", "$default")
    return _origin(context) + ("" if stage == "$default" else f"/{stage}")


def _without(prefix: str, path: str) -> str:
    return path.removeprefix(prefix) if f"{path}/".startswith(f"{prefix}/") else path
