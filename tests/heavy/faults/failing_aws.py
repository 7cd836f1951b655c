"""AWS as it behaves on a bad day, between the real handlers and their tables."""

import functools
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from botocore.exceptions import ClientError, ReadTimeoutError

from saltgate_auth import aws
from saltgate_auth.services import Services
from tests.support.clock import FakeClock
from tests.support.snapshot import Snapshot

ONCE, LASTING = False, True

_THROTTLE_CODES = {
    "dynamodb": "ProvisionedThroughputExceededException",
    "kms": "ThrottlingException",
    "secretsmanager": "ThrottlingException",
    "ses": "Throttling",
    "sns": "Throttled",
}
_READS = ("get_", "batch_get_", "query", "scan", "sign")


class ChargedClock(FakeClock):
    def sleep(self, seconds):
        self.advance(seconds)


@dataclass
class AwsCall:
    service: str
    operation: str
    parameters: dict
    backend: "FailingAws"
    happened: bool = False

    @property
    def writes(self):
        return not self.operation.startswith(_READS)

    def happen(self):
        self.happened = True
        return self.backend.perform(self)

    def error(self, code, **more):
        reply = {"Error": {"Code": code}, "ResponseMetadata": {"HTTPStatusCode": 400}, **more}
        return ClientError(reply, self.operation)

    def cancelled(self, reason):
        reasons = [{"Code": "None"} for _ in self.parameters["TransactItems"]]
        reasons[-1] = {"Code": reason}
        return self.error("TransactionCanceledException", CancellationReasons=reasons)

    def timed_out(self):
        self.backend.clock.advance(aws.CONFIG.read_timeout)
        return ReadTimeoutError(endpoint_url="http://127.0.0.1")


def throttle(call):
    raise call.error(_THROTTLE_CODES[call.service])


def throttled_items(call):
    """DynamoDB's other way to throttle: inside the reply to a batch or a transaction."""
    if "TransactItems" in call.parameters:
        raise call.cancelled("ThrottlingError")
    items = call.parameters["RequestItems"]
    if call.writes:
        return {"UnprocessedItems": items}
    return {"Responses": {table: [] for table in items}, "UnprocessedKeys": items}


def conflict(call):
    """For a call that cannot conflict, this stands for any error that the layer does not know."""
    if "TransactItems" in call.parameters:
        raise call.cancelled("TransactionConflict")
    raise call.error("TransactionConflictException")


def still_in_progress(call):
    """What DynamoDB answers to a retry while the first try, which will land, is still running."""
    with suppress(ClientError):
        call.happen()
    raise call.error("TransactionInProgressException")


def time_out_before(call):
    raise call.timed_out()


def time_out_after(call):
    with suppress(ClientError):
        call.happen()
    raise call.timed_out()


def time_out_and_land_later(call):
    """The write is still on its way, until `FailingAws.land_late_writes`."""
    call.backend.late_writes.append(call)
    raise call.timed_out()


def faults_for(call):
    faults = [throttle, conflict, time_out_before]
    if call.parameters.keys() & {"TransactItems", "RequestItems"}:
        faults.append(throttled_items)
    if "TransactItems" in call.parameters:
        faults.append(still_in_progress)
    if call.writes:  # For a read, a time-out is the same before and after.
        faults += [time_out_after, time_out_and_land_later]
    return faults


@dataclass(frozen=True)
class Plan:
    """The call at `position` fails; if `lasting`, so does each later use of its operation."""

    position: int
    operation: str
    fault: object
    lasting: bool

    def __call__(self, position, call):
        again = self.lasting and position > self.position and call.operation == self.operation
        return self.fault(call) if position == self.position or again else call.happen()

    def __str__(self):
        how_long = "lasting" if self.lasting else "once"
        return f"{self.fault.__name__}, {how_long}, at call {self.position} ({self.operation})"


def try_every_fault(calls, play, durations=(ONCE, LASTING), skip=lambda plan: False):
    """`calls` are those of a run with no fault. `play(plan)` gives those of a run under a plan."""
    for position, call in enumerate(calls):
        for fault in faults_for(call):
            for lasting in durations:
                plan = Plan(position, call.operation, fault, lasting)
                if skip(plan):
                    continue
                with naming(plan):
                    made = [one.operation for one in play(plan)]
                    assert made[position] == call.operation
                if call.operation not in made[position + 1 :]:
                    break  # A lasting fault would have nothing more to strike.


@contextmanager
def naming(fault):
    try:
        yield
    except Exception as failure:
        failure.add_note(f"The fault: {fault}")
        raise


def brownout(first_to_fail):
    """Every call takes as long as it may, and from some point on none is answered."""

    def plan(position, call):
        call.backend.clock.advance(aws.CONFIG.connect_timeout)
        if position >= first_to_fail:
            raise call.timed_out()
        call.backend.clock.advance(aws.CONFIG.read_timeout)
        return call.happen()

    return plan


def no_fault(position, call):
    return call.happen()


class FailingAws:
    def __init__(self, stack):
        self.stack, self.clock = stack, stack.services.clock
        self.late_writes = []
        self.snapshot = None
        self._transactions = {}

    def take_snapshot(self):
        self.snapshot = Snapshot(self.stack)
        return self.snapshot

    @contextmanager
    def following(self, plan):
        """Requests run in a new container, which has yet to read its keys. Yields its calls."""
        calls = []

        def make_call(service, operation, **parameters):
            calls.append(AwsCall(service, operation, parameters, self))
            return plan(len(calls) - 1, calls[-1])

        healthy = self.stack.services
        self.stack.services = Services(
            self.stack.environ, lambda service: _Client(service, make_call), self.clock
        )
        try:
            yield calls
        finally:
            self.stack.services = healthy

    def perform(self, call):
        operation = getattr(self.stack.client(call.service), call.operation)
        send = functools.partial(operation, **call.parameters)
        if self.snapshot and not call.writes:
            return self.snapshot.read(repr(call.parameters), send)
        # DynamoDB answers a repeated ClientRequestToken without writing again. moto does not.
        token = call.parameters.get("ClientRequestToken")
        if token in self._transactions:
            parameters, reply = self._transactions[token]
            if parameters != call.parameters:
                raise call.error("IdempotentParameterMismatchException")
            return reply
        reply = send()
        if token:
            self._transactions[token] = call.parameters, reply
        return reply

    def land_late_writes(self):
        while self.late_writes:
            with suppress(ClientError):
                self.late_writes.pop(0).happen()


class _Client:
    def __init__(self, service, make_call):
        self._make_call = functools.partial(make_call, service)

    def __getattr__(self, operation):
        return functools.partial(self._make_call, operation)
