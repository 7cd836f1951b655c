"""A month's AWS bill and peak load, from what one request of each kind uses.

Prices are assumed list prices, in dollars, for us-east-1. No free tier or volume discount is taken
on saltgate's side.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass

MILLION, GB = 1e6, 2**30
MONTH_SECONDS = 30 * 86400

GATEWAY_REQUEST = 1.00 / MILLION
LAMBDA_REQUEST, LAMBDA_GB_SECOND = 0.20 / MILLION, 0.0000133334
WRITE_UNIT, READ_UNIT = 0.625 / MILLION, 0.125 / MILLION
TABLE_GB, BACKUP_GB = 0.25, 0.20
LOG_GB_IN, LOG_GB_KEPT = 0.50, 0.03
TRANSFER_GB = 0.09
SECRET_READ = 0.05 / 10_000
KMS_KEY, KMS_SIGNATURE = 1.00, 3.00 / MILLION
EVENTBRIDGE_EVENT = 1.00 / MILLION
FIXED = 0.40 + 7 * 0.30 + 7 * 0.10 + 3.00  # the secret, the metrics, the alarms, the dashboard
# Each tier: the user that it ends with, and the price of a user in it.
COGNITO = {
    "Essentials": [(10_000, 0), (math.inf, 0.015)],
    "Lite": [(10_000, 0), (1e5, 0.0055), (1e6, 0.0046), (1e7, 0.00325), (math.inf, 0.0025)],
}
COGNITO_MACHINE_TOKEN = 2.25 / 1000

# For each user and month. The clients keep the salt, so one fetch for each login is generous.
LOGINS, VISITS, CHECKS, SIGN_UPS, EVENTS = 4, 60, 600, 0.1, 0.2
# Each login loads the page. Once a month its five files are not cached, and count as its largest.
_ANY_WAY = {"register": SIGN_UPS, "the page": LOGINS, "its script": 5}
_ANY_WAY |= {"getSalt": LOGINS, "wake-up": LOGINS}
WAYS: dict[str, dict[str, float]] = {
    "JWTs": _ANY_WAY | {"login with a JWT": LOGINS, "refresh with a JWT": VISITS},
    "the authorizer": _ANY_WAY | {"login": LOGINS, "refresh": VISITS, "authorizer": CHECKS},
    "/introspect": _ANY_WAY | {"login": LOGINS, "refresh": VISITS, "introspect": CHECKS},
}
SESSIONS_KEPT, TTL_DELAY_DAYS, ITEM_OVERHEAD_BYTES = 8, 2, 100
MEMORY_MB, MB_FOR_A_CPU, CALL_WAIT_MS, KMS_WAIT_MS = 512, 1769, 8, 20
COLD_SHARE, COLD_SECONDS = 0.001, 1
SECRET_SECONDS, LEAST_CONTAINERS = 300, 4
# Lambda's START, END and REPORT lines; the gateway's line; what CloudWatch adds to any line.
LAMBDA_LOG_BYTES, ACCESS_LOG_BYTES, LINE_OVERHEAD_BYTES = 280, 220, 26
LOG_MONTHS, HEADER_BYTES = 3, 500
# An event is sent by one short run of a function, which reads its item and deletes it.
EVENT_SECONDS = 0.1
PEAK_TO_MEAN = 5


@dataclass(frozen=True)
class Request:
    calls: list[str]
    reads: dict[str, int]
    writes: dict[str, int]
    cpu_ms: float
    log_bytes: float
    log_lines: float
    reply_bytes: float = 0
    signatures: int = 0

    @property
    def seconds(self) -> float:
        """On Lambda, where a function gets a share of a CPU and waits for each call."""
        warm_ms = self.cpu_ms * MB_FOR_A_CPU / MEMORY_MB + CALL_WAIT_MS * len(self.calls)
        warm_ms += KMS_WAIT_MS * self.signatures
        return math.ceil(warm_ms) / 1000 + COLD_SHARE * COLD_SECONDS


@dataclass
class Usage:
    requests: dict[str, Request]
    item_bytes: dict[str, int]


@dataclass(frozen=True)
class Month:
    usage: Usage
    users: int
    # How many requests of each kind a user makes.
    habits: Mapping[str, float]

    def total(self, of: Callable[[Request], float]) -> float:
        each = self.usage.requests
        return self.users * sum(count * of(each[kind]) for kind, count in self.habits.items())

    def count(self, *starts: str) -> float:
        return self.users * sum(n for kind, n in self.habits.items() if kind.startswith(starts))

    @property
    def invocations(self) -> float:
        return self.count("")

    @property
    def gateway_requests(self) -> float:
        """The authorizer's come through the app's own API, which it would have with Cognito too."""
        return self.invocations - self.count("authorizer")

    def bill(self) -> dict[str, float]:
        seconds = self.total(lambda request: request.seconds)
        containers = max(LEAST_CONTAINERS, PEAK_TO_MEAN * seconds / MONTH_SECONDS)
        secret_reads = containers * MONTH_SECONDS / SECRET_SECONDS + COLD_SHARE * self.invocations
        log_byte = (LOG_GB_IN + LOG_MONTHS * LOG_GB_KEPT) / GB
        our_lines = self.total(lambda r: r.log_bytes + r.log_lines * LINE_OVERHEAD_BYTES)
        access_lines = self.gateway_requests * (ACCESS_LOG_BYTES + LINE_OVERHEAD_BYTES)
        lambda_lines = self.invocations * (LAMBDA_LOG_BYTES + 3 * LINE_OVERHEAD_BYTES)
        sent = self.total(lambda r: r.reply_bytes) + self.gateway_requests * HEADER_BYTES
        event = EVENTBRIDGE_EVENT + LAMBDA_REQUEST + READ_UNIT + 3 * WRITE_UNIT
        event += EVENT_SECONDS * MEMORY_MB / 1024 * LAMBDA_GB_SECOND
        return {
            "DynamoDB writes": self.total(lambda r: sum(r.writes.values())) * WRITE_UNIT,
            "DynamoDB reads": self.total(lambda r: sum(r.reads.values())) * READ_UNIT,
            "DynamoDB storage and backups": self._stored_bytes() / GB * (TABLE_GB + BACKUP_GB),
            "Lambda requests": self.invocations * LAMBDA_REQUEST,
            "Lambda duration": seconds * MEMORY_MB / 1024 * LAMBDA_GB_SECOND,
            "API Gateway": self.gateway_requests * GATEWAY_REQUEST,
            "Data out, with the page": sent / GB * TRANSFER_GB,
            "KMS": KMS_KEY + self.total(lambda r: r.signatures) * KMS_SIGNATURE,
            "Events": self.users * EVENTS * event,
            "Logs: Lambda's own lines": lambda_lines * log_byte,
            "Logs: audit, metrics and access": (our_lines + access_lines) * log_byte,
            "Secret, metrics, alarms, dashboard": FIXED + secret_reads * SECRET_READ,
        }

    def quotas(self, route_rate_limit: int) -> dict[str, float]:
        """The share of each default limit that the peak takes."""
        peak = PEAK_TO_MEAN / MONTH_SECONDS

        def busiest_table(units: Callable[[Request], dict[str, int]]) -> float:
            def of(table: str) -> float:
                return self.total(lambda request: units(request).get(table, 0))

            return max(map(of, self.usage.item_bytes))

        used = {
            "API Gateway, 10,000 requests a second": self.gateway_requests / 10_000,
            "KMS, 1,000 RSA signatures a second": self.total(lambda r: r.signatures) / 1_000,
            "Lambda, 10,000 invocations a second": self.invocations / 10_000,
            "Lambda, 1,000 at once": self.total(lambda request: request.seconds) / 1_000,
            "DynamoDB, 40,000 write units a second in a table": (
                busiest_table(lambda request: request.writes) / 40_000
            ),
            "DynamoDB, 40,000 read units a second in a table": (
                busiest_table(lambda request: request.reads) / 40_000
            ),
            f"The stack's `RouteRateLimit`, {route_rate_limit} a second, at `/refresh`": (
                self.count("refresh") / route_rate_limit
            ),
        }
        return {name: share * peak for name, share in used.items()}

    def _stored_bytes(self) -> float:
        size = {name: n + ITEM_OVERHEAD_BYTES for name, n in self.usage.item_bytes.items()}
        # Beside its salt, an account has two look-ups of about that size.
        accounts = self.users * (size["users"] + 3 * size["salts"] + SESSIONS_KEPT * size["tokens"])
        # No item in that table costs less than a unit, so units are an upper bound on items.
        proofs = self.total(lambda request: request.writes.get("transient", 0))
        return accounts + proofs * TTL_DELAY_DAYS / 30 * size["transient"]


def machine_tokens(usage: Usage, count: int) -> float:
    """What they add to a stack's bill."""
    month, idle = (Month(usage, 1, {"machine token": n}).bill() for n in (count, 0))
    return sum(month.values()) - sum(idle.values())


def cognito(plan: str, users: int) -> float:
    dollars, start = 0.0, 0.0
    for end, price in COGNITO[plan]:
        dollars += max(min(users, end) - start, 0) * price
        start = end
    return dollars
