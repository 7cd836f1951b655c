"""Log lines and metrics. Nothing that a caller sent ever gets here."""

import traceback

from aws_lambda_powertools import Logger
from aws_lambda_powertools.metrics import EphemeralMetrics, MetricUnit

logger = Logger(service="saltgate", location=None)


class Audit:
    """One request's record. Flows fill in whom it was about as they find out."""

    def __init__(self, request_id: str, event: str) -> None:
        self.stack_name = "saltgate"
        self.request_id = request_id
        self.event = event
        self.user_id: str | None = None
        self.bundle_id: str | None = None
        self.session_id: str | None = None
        # The staff member or client that acts on someone else's account.
        self.operator: str | None = None

    def outcome(self, rc: int, **more: object) -> None:
        more |= {"operator": self.operator} if self.operator else {}
        logger.info("audit", extra=self._line(rc=rc, sessionId=self.session_id, **more))

    def failure(self, metric: str, cause: str) -> None:
        logger.error("failure", extra=self._line(metric=metric, cause=cause))
        self.count(metric)

    def bug(self, error: Exception) -> None:
        # An exception's text may quote a request, so only its class and its path are kept.
        frames = traceback.extract_tb(error.__traceback__)
        path = " > ".join(f"{frame.filename}:{frame.lineno}" for frame in frames)
        self.failure("Bugs", f"{type(error).__name__} at {path}")

    def count(self, metric: str) -> None:
        metrics = EphemeralMetrics(namespace="saltgate", service=self.stack_name)
        metrics.add_metric(metric, MetricUnit.Count, 1)
        metrics.flush_metrics()

    def _line(self, **more: object) -> dict[str, object]:
        return {
            "event": self.event,
            "requestId": self.request_id,
            "userId": self.user_id,
            "bundleId": self.bundle_id,
            **more,
        }
