"""All that outlives a request: parameters, apps, clients, keys and the clock."""

import functools
import gc
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any, Literal

from . import aws
from .clock import Clock, Deadline
from .crypto.keys import Keys
from .errors import Outage
from .parameters import StackParameters
from .settings_cache import SettingsCache
from .store.tables import Tables

_SECRET_SECONDS = 3
_USUAL_GC_THRESHOLD = 2000


class Services:
    def __init__(
        self,
        environ: Mapping[str, str],
        connect: Callable[[str], Any] = aws.connect,
        clock: Clock | None = None,
    ) -> None:
        self.parameters = StackParameters(environ)
        self.clock = clock or Clock()
        self.client = functools.cache(connect)
        self.keys = Keys(self._read_secret, self.clock)
        # Where a stranger's URL may lead. The local server adds loopback.
        self.strangers_reach: Literal["public", "local"] = "public"

    # Made on first use, as the public documents need neither, and a client is slow to make.
    @functools.cached_property
    def tables(self) -> Tables:
        return Tables(self.client("dynamodb"), self.parameters.tables, self.keys, self.clock)

    @functools.cached_property
    def app_settings(self) -> SettingsCache:
        return SettingsCache(self.parameters, self.tables)

    def _read_secret(self) -> str:
        read = self.client("secretsmanager").get_secret_value
        deadline = Deadline(self.clock, _SECRET_SECONDS)
        return str(aws.call(read, deadline, SecretId=self.parameters.key_secret)["SecretString"])


_chosen: ContextVar[Services | None] = ContextVar("services", default=None)


@functools.cache
def _from_environment() -> Services:
    return Services(os.environ)


def current() -> Services:
    return _chosen.get() or _from_environment()


@contextmanager
def using(services: Services) -> Iterator[None]:
    """Run handlers outside Lambda, on clients and a clock of the caller's choice."""
    previous = _chosen.set(services)
    try:
        yield
    finally:
        _chosen.reset(previous)


def _read_settings(stack: Services) -> None:
    stack.app_settings.apps(Deadline(stack.clock, _SECRET_SECONDS))


def warm_up(fetch: Callable[[Services], object] = _read_settings) -> None:
    """Fetch what requests will need while Lambda starts the function and lends a whole CPU."""
    if "AWS_LAMBDA_FUNCTION_NAME" in os.environ:
        with suppress(Outage):  # The first request tries again, and reports it.
            fetch(current())
        # All that is loaded by now stays, so the garbage collector need never look at it again.
        gc.freeze()
        gc.set_threshold(_USUAL_GC_THRESHOLD)
