"""AWS clients, and the retries that botocore is not trusted with."""

import functools
from collections.abc import Callable
from typing import Any

import botocore.session
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from .clock import Deadline
from .errors import Outage

# botocore's defaults outlast the gateway, and its retries hide that a write may have landed.
CONFIG = Config(
    connect_timeout=1,
    read_timeout=2.5,
    retries={"total_max_attempts": 1, "mode": "standard"},
    parameter_validation=False,
    user_agent="saltgate",  # or botocore composes one, twice for each call
)
TRIES = 3
FAILURES = (BotoCoreError, ClientError)

_THROTTLES = {
    "ProvisionedThroughputExceededException",
    "RequestLimitExceeded",
    "Throttled",
    "Throttling",
    "ThrottlingException",
}


@functools.cache
def _session() -> Any:
    return botocore.session.Session()


def connect(service: str) -> Any:
    """boto3's low-level client, without the start-up time of boto3's other layers."""
    return _session().create_client(service, config=CONFIG)


def code_of(error: Exception) -> str:
    if isinstance(error, ClientError):
        return str(error.response.get("Error", {}).get("Code"))
    return type(error).__name__


def may_have_happened(error: Exception) -> bool:
    if code_of(error) == "TransactionInProgressException":
        return True  # Our own earlier try is still running.
    if isinstance(error, ClientError):
        return bool(error.response.get("ResponseMetadata", {}).get("HTTPStatusCode", 0) >= 500)
    return True


def worth_retrying(error: Exception) -> bool:
    return may_have_happened(error) or code_of(error) in _THROTTLES


def call(operation: Callable[..., Any], deadline: Deadline, **parameters: Any) -> Any:
    """Make a call that does no harm if it happens twice."""
    deadline.before_call()
    tries = 0
    while True:
        tries += 1
        try:
            return operation(**parameters)
        except FAILURES as error:
            if not (worth_retrying(error) and tries < TRIES and deadline.pause(tries)):
                raise Outage(code_of(error)) from None
