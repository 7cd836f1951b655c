"""A route as its flow declares it. Its handler and its entry in the reference come from this."""

import inspect
from collections.abc import Callable
from typing import Any, Literal

import msgspec

from .errors import ApiError, Outage, WriteFailed

Flow = Callable[[Any, Any], Any]


class Route(msgspec.Struct, frozen=True, kw_only=True):
    # The audit line's event.
    name: str
    flow: Flow
    request: Any
    reply: Any
    # How its requests and replies are written: a module of http/dialects.
    dialect: Literal[
        "envelope",
        "rest",
        "client",
        "introspection",
        "resource",
        "browser",
        "document",
        "registration",
    ] = "envelope"
    # For the dialect rest, as the template has it: "PATCH /manage/users/{userId}".
    at: str = ""
    # What a client's token needs, if one may stand in for a session's.
    scope: str | None = None
    token: bool | Literal["optional"] = False
    # Whether it reads the scheme's password proof, or a passkey in its place.
    proof: bool = False
    # Whether it reads the scheme's fields for a password.
    credential: Literal["first", "replacement"] | None = None
    # Whether it takes `dryRun`, and then needs no proof.
    dry_run: bool = False
    # Whether it also takes a form or a query string.
    forms: bool = False
    # Some libraries send the header to every route, and using a proof up takes a write.
    dpop: bool = True
    # Such a route's success is no security event, and gets no audit line.
    read_only: bool = False
    # Its own, beyond those that come with a token, a proof or any request.
    refusals: tuple[type[ApiError], ...] = ()
    failed_write: type[Outage] = WriteFailed


def route(name: str, **traits: Any) -> Callable[[Flow], Route]:
    """Decorates `def flow(call: Call, body: SomeRequest) -> SomeReply`, with `Route`'s traits."""

    def declare(flow: Flow) -> Route:
        *_, request, reply = inspect.get_annotations(flow).values()
        return Route(name=name, flow=flow, request=request, reply=reply, **traits)

    return declare
