"""A stack in AWS, found by its name and reached on the operator's credentials."""

import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import botocore.session
from botocore import exceptions
from botocore.config import Config

from saltgate_auth import aws
from saltgate_auth.clock import Clock, Deadline
from saltgate_auth.errors import Outage
from saltgate_auth.services import Services

from .errors import AccessDenied, BadRequest, NoSuchStack, Unavailable
from .target import Target, WriteLine

_PARALLEL_WRITES = 16
# A laptop is further from AWS than a function is.
_CONFIG = aws.CONFIG.merge(
    Config(connect_timeout=5, read_timeout=20, max_pool_connections=_PARALLEL_WRITES)
)
_RETRY_SECONDS = 30
_VARIABLES_FROM_OUTPUTS = {
    "USERS_TABLE": "UsersTableName",
    "SALTS_TABLE": "SaltsTableName",
    "TOKENS_TABLE": "TokensTableName",
    "TRANSIENT_TABLE": "TransientTableName",
    "KEY_SECRET": "KeySecretArn",
}
_LOG_GROUP = "FunctionLogGroup"
_REFUSALS = re.compile(
    "AccessDenied|AuthorizationError|ExpiredToken|InvalidClientTokenId|InvalidSignature"
    "|SignatureDoesNotMatch|UnrecognizedClient"
)
_NO_CREDENTIALS = (
    exceptions.CredentialRetrievalError,
    exceptions.LoginError,
    exceptions.NoCredentialsError,
    exceptions.PartialCredentialsError,
    exceptions.SSOError,
    exceptions.TokenRetrievalError,
)


def usual_region(profile: str | None) -> str | None:
    """The one that the AWS CLI would use. botocore and the SAM CLI do not read AWS_REGION."""
    named = os.environ.get("AWS_REGION") or os.environ.get("AWS_DEFAULT_REGION")
    return named or botocore.session.Session(profile=profile).get_scoped_config().get("region")


@contextmanager
def open_stack(
    name: str, region: str | None, profile: str | None, clock: Clock
) -> Iterator[Target]:
    session = botocore.session.Session(profile=profile)
    session.register("after-call", _stop_if_refused)

    def connect(service: str) -> Any:
        return session.create_client(service, region or usual_region(profile), config=_CONFIG)

    stack = _describe(name, connect)
    outputs = {entry["OutputKey"]: entry["OutputValue"] for entry in stack.get("Outputs", [])}
    for output in (*_VARIABLES_FROM_OUTPUTS.values(), _LOG_GROUP, "ApiUrl"):
        if output not in outputs:
            raise NoSuchStack(
                f"{name} has no output {output}: it is not a saltgate stack, or is not up yet "
                f"({stack['StackStatus']})."
            )
    # The template gives the functions each parameter under its own name, in upper case.
    environ = {
        re.sub("(?<=.)(?=[A-Z])", "_", entry["ParameterKey"]).upper(): entry["ParameterValue"]
        for entry in stack.get("Parameters", [])
    }
    environ |= {variable: outputs[output] for variable, output in _VARIABLES_FROM_OUTPUTS.items()}
    environ["ROWS_TABLE"] = outputs.get("RowsTableName", "")
    environ["DELIVERY_QUEUE"] = outputs.get("DeliveryQueueUrl", "")
    environ["DEAD_LETTER_QUEUE"] = outputs.get("DeadLetterQueueUrl", "")
    try:
        services = Services({**environ, "STACK_NAME": stack["StackName"]}, connect, clock)
    except ValueError as error:
        raise BadRequest(f"{name} is not a stack of this release: {error}") from None
    yield Target(
        services,
        open_log=lambda: _open_log(services, outputs[_LOG_GROUP]),
        is_serving=lambda: True,
        parallel_writes=_PARALLEL_WRITES,
        url=services.parameters.public_url or outputs["ApiUrl"].rstrip("/"),
        cors_origins=environ.get("CORS_ORIGINS", ""),
        migrate_memory=environ.get("MIGRATE_MEMORY"),
        webhooks=environ.get("WEBHOOKS"),
    )


def _describe(name: str, connect: Any) -> Any:
    try:
        client = connect("cloudformation")
        return client.describe_stacks(StackName=name)["Stacks"][0]
    except exceptions.NoRegionError:
        raise BadRequest("Name the stack's region with --region.") from None
    except _NO_CREDENTIALS as error:
        advice = "Log in to AWS, or name a profile with --profile."
        raise AccessDenied(f"{str(error).rstrip('.')}. {advice}") from None
    except (exceptions.ConnectionError, exceptions.HTTPClientError) as error:
        raise Unavailable(f"{error}. Check the region and the network.") from None
    except (exceptions.BotoCoreError, ValueError) as error:
        raise BadRequest(f"{str(error).rstrip('.')}.") from None
    except exceptions.ClientError as error:
        if aws.code_of(error) != "ValidationError":
            raise Unavailable(f"{error}.") from None
        raise NoSuchStack(
            f"There is no stack {name} in {client.meta.region_name} for these credentials. "
            "Check --region and --profile."
        ) from None


def _stop_if_refused(parsed: dict[str, Any], **_: object) -> None:
    """The layer would report an outage, and drop the sentence that names the missing action."""
    error = parsed.get("Error", {})
    if _REFUSALS.match(error.get("Code") or ""):
        raise AccessDenied(f"AWS refused ({error['Code']}): {error.get('Message', '')}")


def _open_log(services: Services, group: str) -> tuple[str, WriteLine]:
    def call(operation: Any, **parameters: Any) -> Any:
        return aws.call(operation, Deadline(services.clock, _RETRY_SECONDS), **parameters)

    logs = services.client("logs")
    stream = {"logGroupName": group, "logStreamName": f"admin/{uuid.uuid4()}"}
    try:
        operator = call(services.client("sts").get_caller_identity)["Arn"]
        call(_create_stream, logs=logs, stream=stream)
    except Outage as outage:
        raise Unavailable(
            f"The audit log {group} cannot be written ({outage.cause}), so nothing was changed."
        ) from None

    def write(line: str) -> None:
        event = {"timestamp": int(services.clock.now() * 1000), "message": line}
        if call(logs.put_log_events, logEvents=[event], **stream).get("rejectedLogEventsInfo"):
            raise Outage("LogEventRejected")

    return operator, write


def _create_stream(logs: Any, stream: dict[str, str]) -> None:
    with suppress(logs.exceptions.ResourceAlreadyExistsException):  # A try that timed out made it.
        logs.create_log_stream(**stream)
