"""What the three kinds of handler share: running a flow, and describing it for OpenAPI."""

import inspect
import typing
from collections.abc import Callable, Mapping
from typing import Any

import msgspec

from ... import services
from ...audit import Audit
from ...call import Call, run
from ...errors import ApiError
from ..event import Event, request_of
from ..outcome import audited
from . import forms

Reply = dict[str, Any]
Flow = Callable[[Call, Any], Any]
Operation = dict[str, Any]


class Handler:
    """A flow takes the call and its parameters. Their type and its own say what the route is."""

    # Such a route's success is no security event, and gets no audit line.
    read_only = False
    # Some libraries send the header to every route. Using a proof up takes a write.
    takes_dpop = False

    def __init__(self, name: str, flow: Callable[..., Any], methods: tuple[str, ...]) -> None:
        self.name = name
        self.flow = flow
        self.methods = methods
        *_, self.request_type, self.reply_type = typing.get_type_hints(flow).values()

    @property
    def openapi(self) -> dict[str, Operation]:
        """An operation for each method. Only the generator of openapi.yaml asks."""
        summary, _, more = inspect.cleandoc(self.flow.__doc__ or "").partition("\n\n")
        words = {"summary": summary} | ({"description": more} if more else {})
        return {
            method: {
                "operationId": self.name + ("" if method == self.methods[0] else "ByPost"),
                **words,
                **self.describe(method),
            }
            for method in self.methods
        }

    def describe(self, method: str) -> Operation:
        raise NotImplementedError

    def run(self, event: Event, context: Any, *, query: bool) -> Any | ApiError:
        def flow(call: Call) -> Any:
            return self.flow(call, forms.read(event, self.request_type, query=query))

        def work(stack: services.Services, audit: Audit) -> Any:
            request = request_of(event, stack.parameters.public_url)
            if not self.takes_dpop:
                request = msgspec.structs.replace(request, dpop=None)
            return run(stack, request, audit, flow)

        return audited(self.name, context, work, read_only=self.read_only)


def public_url(event: Event) -> str:
    return request_of(event, services.current().parameters.public_url).public_url


def json_reply(status: int, content: object, headers: Mapping[str, str]) -> Reply:
    usual = {
        "Cache-Control": "no-store",
        "Content-Type": "application/json",
        "X-Content-Type-Options": "nosniff",
    }
    body = msgspec.json.encode(content).decode()
    return {"statusCode": status, "headers": {**usual, **headers}, "body": body}
