"""A route as its flow declares it. The handler and openapi.yaml are both made from this."""

import inspect
from collections.abc import Callable
from typing import Any, Literal

import msgspec

from .call import Call
from .errors import ApiError, Outage, WriteFailed
from .fields import Body, Fields, Reply, parse
from .login import challenges

Flow = Callable[[Call, Any], Reply]


class Route(msgspec.Struct, frozen=True, kw_only=True):
    flow: Flow
    request: type[Body]
    reply: type[Reply]
    token: bool | Literal["optional"] = False
    # Whether it reads the scheme's password proof, or a passkey in its place.
    proof: bool = False
    # Whether it reads the scheme's fields for a password.
    credential: Literal["first", "replacement"] | None = None
    # Whether it also takes a form or a query string.
    forms: bool = False
    # Such a route's success is no security event, and gets no audit line.
    read_only: bool = False
    # Its own, beyond those that come with a token, a proof or any request.
    refusals: tuple[type[ApiError], ...] = ()
    failed_write: type[Outage] = WriteFailed

    def answer(self, call: Call, fields: Fields) -> Reply:
        call.fields = fields
        # First of all, so that no refusal leaves a proof usable.
        if self.proof:
            call.spend_offered_proof()
            challenges.spend_offered(call)
        return self.flow(call, parse(fields, self.request))


def route(**traits: Any) -> Callable[[Flow], Route]:
    """Decorates `def flow(call: Call, body: SomeRequest) -> SomeReply`, with `Route`'s traits."""

    def declare(flow: Flow) -> Route:
        types = inspect.get_annotations(flow)
        return Route(flow=flow, request=types["body"], reply=types["return"], **traits)

    return declare
