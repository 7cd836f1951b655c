"""What a command works on: a deployed stack or a local server's data, made to look alike."""

import json
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import TypeVar

from saltgate_auth.clock import Deadline
from saltgate_auth.errors import Outage
from saltgate_auth.services import Services
from saltgate_auth.settings_cache import Apps
from saltgate_auth.store.transaction import Transaction, transact
from saltgate_auth.store.users import User

from .errors import AdminError

# No gateway is waiting for us, so a step may go on for longer than a request.
_STEP_SECONDS = 120

T = TypeVar("T")
WriteLine = Callable[[str], None]


@dataclass
class Target:
    services: Services
    # Gives the operator's name, and a way to add a line to the audit log.
    open_log: Callable[[], tuple[str, WriteLine]]
    # Whether any process may be running with keys that it cached earlier.
    is_serving: Callable[[], bool]
    parallel_writes: int
    # Where users reach the service, and the parameter CorsOrigins.
    url: str = ""
    cors_origins: str = ""
    # What went wrong around a change that did happen.
    warnings: list[str] = field(default_factory=list)

    def deadline(self) -> Deadline:
        return Deadline(self.services.clock, _STEP_SECONDS)

    def transact(self, flow: Callable[[Transaction], T]) -> T:
        return transact(self.services.tables, flow, self.deadline())

    def apps(self) -> Apps:
        return self.services.app_settings.apps(self.deadline())


class AuditLog:
    """Open it before a change, so that whoever cannot write the log changes nothing."""

    def __init__(self, target: Target) -> None:
        self._target = target
        self._operator, self._write = target.open_log()
        self._request_id = str(uuid.uuid4())

    @contextmanager
    def around(self, event: str, user: User | None = None, **more: object) -> Iterator[None]:
        """Record a change, also when it is not known whether it happened."""
        try:
            yield
        except (Outage, KeyboardInterrupt):
            self.record(event, user, Outage.rc, **more)
            raise
        self.record(event, user, 0, **more)

    def record(self, event: str, user: User | None = None, rc: int = 0, **more: object) -> None:
        """A line in the form of the functions' own, and like them with nothing private."""
        now = datetime.fromtimestamp(self._target.services.clock.now(), UTC)
        line = json.dumps(
            {
                "level": "INFO",
                "message": "audit",
                "timestamp": now.isoformat(" ", "milliseconds"),
                "service": "saltgate",
                "event": event,
                "requestId": self._request_id,
                "userId": user and user.user_id,
                "bundleId": user and user.bundle_id,
                "rc": rc,
                "operator": self._operator,
                **more,
            }
        )
        try:
            self._write(line)
        except (Outage, AdminError, OSError):
            self._target.warnings.append(f"This line could not be added to the audit log: {line}")
