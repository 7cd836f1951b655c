"""The template, running in this process."""

import os
import secrets
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any, Self

from saltgate_admin import settings_file, stored_settings
from saltgate_admin.errors import AdminError
from saltgate_auth.clock import Deadline
from saltgate_auth.constants import REQUEST_SECONDS
from saltgate_auth.errors import Outage
from saltgate_auth.services import Services, using
from saltgate_auth.settings.apps import App
from saltgate_local import database, functions, gateway, template
from saltgate_local.backend import SECRET_NAME, Backend
from saltgate_local.database import Database
from saltgate_local.errors import SetupError
from saltgate_local.gateway import HeaderList, Headers, Reply
from saltgate_local.outbox import Message, Outbox
from saltgate_local.poller import Poller
from saltgate_local.sample_apps import sample_apps

DEFAULTS = {
    "Apps": "demo,demo-hmac:hmac-time",
    "EmailSender": "saltgate@example.com",
    "SmsCountryCodes": "*",
}
STACK_NAME = "saltgate-local"
_QUEUES = {"DELIVERY_QUEUE": "DeliveryQueue", "DEAD_LETTER_QUEUE": "DeadLetterQueue"}


class Stack:
    """The real handlers on tables of their own: in memory, or kept in `data_dir`.

    With `dynamodb_endpoint` the tables are made there, and `data_dir` keeps their names and the
    key secret. Without a `data_dir` nothing could read them again, so `close` deletes them.
    `with_samples` adds the app demo-verified, and clients, codes and a provider to demo.
    """

    def __init__(
        self,
        parameters: Mapping[str, object] | None = None,
        data_dir: str | os.PathLike[str] | None = None,
        dynamodb_endpoint: str | None = None,
        clock: Any = None,
        on_message: Callable[[Message], None] | None = None,
        with_samples: bool = False,
    ) -> None:
        self.template = template.load()
        self._with_samples = with_samples
        given = {name: str(value) for name, value in (parameters or {}).items()}
        self.parameters = self.template.parameters(DEFAULTS | given)
        self.routes = self.template.routes()
        self._functions = self.template.functions()
        (api,) = self.template.resources("AWS::Serverless::HttpApi").values()
        self._cors = self.template.resolve(api["CorsConfiguration"], self.parameters)
        self._now: Callable[[], float] = clock.now if clock else time.time
        folder = None if data_dir is None else Path(data_dir)
        outbox = Outbox(folder, on_message)
        self.outbox = outbox.messages

        with ExitStack() as opened:
            data = opened.enter_context(closing(Database(folder)))
            prefix = _table_prefix(data, folder, dynamodb_endpoint)
            self._backend = Backend(
                self.template, data, outbox, prefix, dynamodb_endpoint, self._now
            )
            opened.callback(self._backend.close)
            self.tables = self._backend.tables
            refs = {SECRET_NAME: SECRET_NAME, "AWS::StackName": STACK_NAME, **self._backend.keys}
            self.environ = self.template.variables({**self.parameters, **refs, **self.tables})
            self.environ |= _QUEUES
            self.webhooks = Poller(
                self._backend.queues,
                _QUEUES["DELIVERY_QUEUE"],
                lambda batch: self.invoke("deliveries", batch),
            )
            self.events = self._backend.bus.events
            self._data = data
            try:
                self.services = self.new_services(clock)
            except ValueError as error:
                raise SetupError(str(error)) from error
            # An endpoint's TTL runs on the real time, and would empty a test's tables under it.
            self._backend.create_tables(with_ttl=not (clock and dynamodb_endpoint))
            if dynamodb_endpoint and not folder:
                opened.callback(self._backend.delete_tables)
            with data.transaction():
                run = {"parameters": given, "endpoint": dynamodb_endpoint, "samples": with_samples}
                data.set_fact("run", run)
            if folder:  # `saltgate admin` may work on it with no server running
                opened.callback(self.deliver_events)
            self._opened = opened.pop_all()

    @classmethod
    def attach(cls, data_dir: str | os.PathLike[str]) -> Self:
        """The stack in `data_dir` as it was last started. Its server may be running."""
        folder = Path(data_dir)
        run = None
        if (folder / database.FILE_NAME).is_file():
            with closing(Database(folder)) as data, data.transaction():
                run = data.fact("run")
        if run is None:
            raise SetupError(f"{folder} holds no data from `saltgate serve`.")
        return cls(
            run["parameters"], folder, run["endpoint"], with_samples=run.get("samples", False)
        )

    @property
    def url(self) -> str | None:
        """Where a browser found this stack when it was last served."""
        with self._data.transaction(write=False):
            found: str | None = self._data.fact("url")
        return found

    @url.setter
    def url(self, url: str) -> None:
        with self._data.transaction():
            self._data.set_fact("url", url)
        self._add_samples(self.services)

    def apply(self, settings: str | Path, environ: Mapping[str, str] | None = None) -> None:
        """Stores a settings file, or its text, in effect at once. A mistake is a SetupError."""
        services = self.services
        try:
            services.app_settings.forget()
            known = environ or {}, self.apps()  # which also checks the keys
            if isinstance(settings, Path):
                apps = settings_file.read(settings, *known, services.keys)
            else:
                apps = settings_file.parse(settings, Path(), *known, services.keys)
            stored_settings.save(services, apps)
        except AdminError as error:
            raise SetupError(str(error)) from error
        except Outage as outage:
            raise SetupError(f"The settings cannot be stored ({outage.cause}). {outage}") from None
        services.app_settings.forget()

    def apps(self) -> Mapping[str, App]:
        """Every app that is served. Raises Outage if the settings cannot be read."""
        return self.services.app_settings.apps(Deadline(self.services.clock, REQUEST_SECONDS))

    def new_services(self, clock: Any = None) -> Services:
        """What a new container would have: these clients, and nothing cached."""
        services = Services(self.environ, self.client, clock)
        services.strangers_reach = "local"
        self._add_samples(services)
        return services

    def _add_samples(self, services: Services) -> None:
        if self._with_samples:
            with suppress(Outage):  # The secret is damaged, which every request will report.
                services.app_settings.defaults = sample_apps(services.keys, self.url)
                services.app_settings.forget()

    def client(self, service: str) -> Any:
        """The botocore client that the handlers use for a service."""
        return self._backend.client(service)

    def invoke(self, function_dir: str, event: dict[str, Any]) -> Any:
        """What the handler in functions/<function_dir> returns for an event."""
        handler = functions.handler(self._functions[function_dir])
        with using(self.services):
            return handler(event, functions.Context(function_dir))

    def route_for(self, method: str, path: str) -> str | None:
        """The path, as the template writes it, of the route that takes a request."""
        if (method, path) in self.routes:
            return path
        routes = (route for verb, route in self.routes if verb == method and "{" in route)
        greedy_last = sorted(routes, key=lambda route: ("+}" in route, -len(route)))
        return next((it for it in greedy_last if gateway.path_parameters(it, path)), None)

    def request(
        self,
        method: str,
        target: str,
        headers: HeaderList = (),
        body: bytes = b"",
        source_ip: str = "127.0.0.1",
        domain: str = "127.0.0.1",
    ) -> Reply:
        """The reply that API Gateway would give; `target` is a path with any query string."""
        headers = Headers(headers)
        if self._cors and gateway.is_preflight(method, headers):
            return gateway.preflight(self._cors, headers)
        if route := self.route_for(method, target.partition("?")[0]):
            now = self._now()
            event = gateway.event(method, target, headers, body, source_ip, domain, now, route)
            reply = gateway.reply(self.invoke(self.routes[method, route], event))
        else:
            reply = gateway.refusal(404, "Not Found")
        return gateway.with_cors(self._cors, headers, reply) if self._cors else reply

    def deliver_events(self, *, search: bool = False) -> bool:
        """Runs the events function on what this process wrote, and says whether all was sent.

        With `search`, on whatever waits in the table. With no folder, they end in `events`.
        """
        if search:
            self._backend.find_unsent_events()
        return self._backend.stream.drain(lambda batch: self.invoke("events", batch))

    def sweep(self) -> int:
        """Deletes expired items, as TTL would, and counts them."""
        return self._backend.sweep(self._now())

    def close(self) -> None:
        self._opened.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _table_prefix(data: Database, folder: Path | None, endpoint: str | None) -> str:
    """Random, so that stacks can share an endpoint, and kept, so that a restart finds its own."""
    with data.transaction():
        run = data.fact("run")
        # The other way round, the server would start empty, as if the accounts were lost.
        if run and bool(run["endpoint"]) != bool(endpoint):
            how = "without --dynamodb-endpoint"
            if run["endpoint"]:
                how = f"with --dynamodb-endpoint {run['endpoint']}"
            raise SetupError(
                f"The accounts of {folder} were made {how}. "
                "Start it that way again, or choose another folder."
            )
        if not data.fact("prefix"):
            data.set_fact("prefix", f"saltgate-{secrets.token_hex(4)}-")
        return str(data.fact("prefix"))
