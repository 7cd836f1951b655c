"""A route as a Lambda handler."""

import importlib
from functools import partial
from typing import Any

import msgspec

from .. import errors, services
from ..audit import Audit
from ..call import Call, run
from ..history.requests import recorded
from ..routes import Route
from .event import Event, Response, request_of
from .outcome import audited


class Endpoint:
    def __init__(self, route: Route) -> None:
        self.route = route
        # By name, so that a function loads only the dialect that it speaks.
        self._dialect = importlib.import_module(f".dialects.{route.dialect}", __package__)
        if route.dialect == "document":
            # API Gateway's JWT authorizer waits only 1.5 s for each, a cold start included.
            services.warm_up(lambda stack: route.flow(stack, ""))
        else:
            services.warm_up()

    def __call__(self, event: Event, context: Any) -> Response:
        work = partial(self._answer, event)
        result = audited(self.route.name, context, work, read_only=self.route.read_only)
        response: Response = self._dialect.write(event, result)
        return response

    def _answer(self, event: Event, stack: services.Services, audit: Audit) -> Any:
        route, request = self.route, request_of(event, stack.parameters.public_url)
        if route.dialect == "document":
            # It reads neither the tables nor the secret, and so outlasts their outages.
            return route.flow(stack, request.public_url)
        if not route.dpop:
            request = msgspec.structs.replace(request, dpop=None)

        def flow(call: Call) -> Any:
            body = self._dialect.read(call, event, route)
            return recorded(call, route.name, partial(route.flow, call, body))

        try:
            reply = run(stack, request, audit, flow)
            # A flow may leave the work to a function, which makes transactions of its own.
            return reply() if callable(reply) else reply
        except errors.WriteFailed as failure:
            raise route.failed_write(failure.cause) from None


class Resource:
    """Several routes as one function's handler."""

    def __init__(self, *routes: Route) -> None:
        self.endpoints = {route.at: Endpoint(route) for route in routes}

    def __call__(self, event: Event, context: Any) -> Response:
        return self.endpoints[event["routeKey"]](event, context)
