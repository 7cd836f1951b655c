"""What a command works on: a deployed stack or a local server's data, made to look alike."""

import json
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime

from saltgate_auth.clock import Deadline
from saltgate_auth.errors import Outage
from saltgate_auth.history.entries import Maker
from saltgate_auth.operator.actor import Actor, AuditTrail
from saltgate_auth.services import Services
from saltgate_auth.store.users import User

from .errors import AccessDenied, AdminError

# No gateway is waiting for us, so a step may go on for longer than a request.
_STEP_SECONDS = 120

WriteLine = Callable[[str], None]


@dataclass
class Target(Actor):
    failures = (Outage, AccessDenied)

    services: Services
    # Gives the operator's name, and a way to add a line to the audit log.
    open_log: Callable[[], tuple[str, WriteLine]]
    # Whether any process may be running with keys that it cached earlier.
    is_serving: Callable[[], bool]
    parallel_writes: int
    url: str = ""
    cors_origins: str = ""
    migrate_memory: str | None = None
    # The parameter Webhooks. The local server always sends them.
    webhooks: str | None = "on"
    # What went wrong around a change that did happen.
    warnings: list[str] = field(default_factory=list)

    def deadline(self) -> Deadline:
        return Deadline(self.services.clock, _STEP_SECONDS)

    def open_audit(self) -> AuditTrail:
        return AuditLog(self)


class AuditLog(AuditTrail):
    def __init__(self, target: Target) -> None:
        self._target = target
        self._operator, self._write = target.open_log()
        self.maker = Maker("operator", name=self._operator)
        self._request_id = str(uuid.uuid4())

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
