"""Hands a botocore client's requests to a function, most often one of moto's handlers."""

import json
import logging
import threading
from collections.abc import Callable
from typing import Any

from botocore.awsrequest import AWSResponse
from werkzeug.exceptions import HTTPException

from saltgate_local import clients
from saltgate_local.database import DatabaseError

with clients.without_aws_settings():  # moto opens a boto3 session as it is imported
    from moto.core.botocore_stubber import MockRawResponse
    from moto.core.model_instances import reset_model_data
    from moto.core.request import normalize_request

Answer = tuple[int, Any, Any]  # status, headers, body
Service = Callable[[Any], Answer]

log = logging.getLogger(__name__)
_moto_lock = threading.RLock()  # moto is not thread-safe


def call(service: Service, request: Any) -> Answer:
    """The service's answer to a request as botocore prepares it."""
    try:
        with _moto_lock:
            return service(request)
    except (DatabaseError, OSError) as error:  # a full disk, say: to the caller, an outage
        log.error("The data folder failed: %s", error)
        return 500, {}, ""


def client(name: str, service: Service) -> Any:
    """A client whose requests go to `service` in place of the network."""

    def send(request: Any, **_: Any) -> Any:
        status, headers, body = call(service, request)
        return AWSResponse(request.url, status, headers, MockRawResponse(body))

    made = clients.create(name)
    made.meta.events.register_last("before-send", send)
    return made


def operation_of(request: Any) -> str:
    """For the services that speak JSON."""
    target: str | bytes = request.headers["X-Amz-Target"]
    return (target.decode() if isinstance(target, bytes) else target).rpartition(".")[2]


def json_answer(content: object, status: int = 200) -> Answer:
    return status, {"content-type": "application/x-amz-json-1.1"}, json.dumps(content)


def bound(handler: type, **backend: object) -> Any:
    """moto's request handler on a back end of our own, out of reach of `mock_aws` and its reset."""
    return type(handler.__name__, (handler,), backend)


def dispatch(handler: Any, request: Any) -> Answer:
    request = normalize_request(request)
    try:
        answer: Answer = handler.dispatch(request, request.raw_url, request.headers)
    except HTTPException as error:
        answer = error.code or 500, error.get_headers(), error.get_body()
    reset_model_data()  # moto lists every object that it makes, for its dashboard
    return answer
