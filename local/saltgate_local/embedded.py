"""Answers a botocore client's calls with moto, inside this process.

moto keeps nothing between calls. It is lent what a call names, and what it changed is saved
before the reply. That makes it durable, and quick too: left alone, moto copies whole tables for
every transaction.
"""

import base64
import json
import logging
import threading
from collections.abc import Callable, Iterator, Mapping
from email.utils import parseaddr
from typing import Any

from botocore.awsrequest import AWSResponse
from werkzeug.exceptions import HTTPException

from saltgate_local import clients
from saltgate_local.clients import ACCOUNT, REGION
from saltgate_local.database import Database, DatabaseError
from saltgate_local.outbox import Outbox

with clients.without_aws_settings():  # moto opens a boto3 session as it is imported
    from moto.core.botocore_stubber import MockRawResponse
    from moto.core.model_instances import reset_model_data
    from moto.core.request import normalize_request
    from moto.dynamodb.models import DynamoDBBackend
    from moto.dynamodb.responses import DynamoHandler
    from moto.secretsmanager.models import SecretsManagerBackend
    from moto.secretsmanager.responses import SecretsManagerResponse
    from moto.ses.models import SESBackend
    from moto.ses.responses import EmailResponse
    from moto.sns.models import SNSBackend
    from moto.sns.responses import SNSResponse

Answer = tuple[int, Any, Any]  # status, headers, body
Service = Callable[[Any], Answer]

_EMAIL_PARTS = {
    "subject": "Message.Subject.Data",
    "text": "Message.Body.Text.Data",
    "html": "Message.Body.Html.Data",
}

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
    return str(normalize_request(request).headers["X-Amz-Target"]).rpartition(".")[2]


def json_answer(content: object, status: int = 200) -> Answer:
    return status, {"content-type": "application/x-amz-json-1.1"}, json.dumps(content)


class DynamoDB:
    """Tables whose items live in the database. Their keys must be strings."""

    def __init__(self, database: Database, ttl_attributes: Mapping[str, str]) -> None:
        self._database = database
        self._ttl_attributes = ttl_attributes
        self._backend = DynamoDBBackend(REGION, ACCOUNT)
        self._handler = _bound(DynamoHandler, dynamodb_backend=self._backend)

    def __call__(self, request: Any) -> Answer:
        with self._database.transaction():
            try:
                lent = self._lend(request)
                answer = _dispatch(self._handler, request)
                for name, items in lent.items():
                    self._save(name, items)
            finally:
                for table in self._backend.tables.values():
                    table.items.clear()
        return answer

    def _lend(self, request: Any) -> dict[str, dict[tuple[str, str], str]]:
        lent: dict[str, dict[tuple[str, str], str]] = {}
        operation = operation_of(request)
        for name, wanted in _named_items(operation, json.loads(request.body)):
            if table := self._backend.tables.get(name):
                if isinstance(wanted, dict):
                    parts = (table.hash_key_attr, table.range_key_attr)
                    wanted = tuple(wanted.get(part, {}).get("S", "") for part in parts)
                lent.setdefault(name, {}).update(self._database.items(name, *wanted))
        for name, items in lent.items():
            for item in items.values():
                self._backend.tables[name].put_item(_decode(item), overwrite=True)
        return lent

    def _save(self, name: str, lent: dict[tuple[str, str], str]) -> None:
        left = set(lent)
        for item in self._backend.tables[name].all_items():
            key = (item.hash_key.value, item.range_key.value if item.range_key else "")
            left.discard(key)
            attributes = item.to_json()["Attributes"]
            if (text := _encode(attributes)) != lent.get(key):
                expires = attributes.get(self._ttl_attributes.get(name), {}).get("N")
                self._database.put(name, key, expires and float(expires), text)
        for key in left:
            self._database.delete(name, key)


def _named_items(operation: str, terms: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    """What a call may touch in each table: an item (a dict that holds its key), a partition
    (a tuple of its key) or everything (an empty tuple).
    """
    match operation:
        case "GetItem" | "PutItem" | "UpdateItem" | "DeleteItem":
            yield terms["TableName"], terms.get("Key") or terms.get("Item", {})
        case "BatchGetItem":
            for table, wanted in terms["RequestItems"].items():
                yield from ((table, key) for key in wanted["Keys"])
        case "BatchWriteItem":
            for table, writes in terms["RequestItems"].items():
                for write in (write for entry in writes for write in entry.values()):
                    yield table, write.get("Key") or write.get("Item", {})
        case "TransactWriteItems" | "TransactGetItems":
            for action in (action for entry in terms["TransactItems"] for action in entry.values()):
                yield action["TableName"], action.get("Key") or action.get("Item", {})
        case "Query" if "KeyConditionExpression" in terms:
            # One of the values is the partition key, and the others name no partition.
            for value in terms.get("ExpressionAttributeValues", {}).values():
                yield terms["TableName"], (value.get("S", ""),)
        case "Query" | "Scan" | "DescribeTable":
            yield terms["TableName"], ()
        case "CreateTable" | "ListTables" | "UpdateTimeToLive" | "DescribeTimeToLive":
            pass
        case _:
            raise NotImplementedError(f"The local runner has no {operation}.")


def _encode(attributes: dict[str, Any]) -> str:
    return json.dumps(attributes, default=lambda binary: base64.b64encode(binary).decode())


def _decode(text: str) -> dict[str, Any]:
    def with_bytes(node: dict[str, Any]) -> dict[str, Any]:
        match node:
            case {"B": str(value)}:
                return {"B": base64.b64decode(value)}
            case {"BS": list(values)}:
                return {"BS": [base64.b64decode(value) for value in values]}
        return node

    attributes: dict[str, Any] = json.loads(text, object_hook=with_bytes)
    return attributes


def secrets_manager(database: Database, name: str) -> Service:
    """One secret, whose versions are the database's fact "secret"."""

    def answer(request: Any) -> Answer:
        with database.transaction():
            stored = database.fact("secret")
            backend = SecretsManagerBackend(REGION, ACCOUNT)
            for version in sorted(
                stored, key=lambda version: "AWSCURRENT" not in version["stages"]
            ):
                backend._add_secret(
                    name,
                    version["value"],
                    version_id=version["id"],
                    version_stages=list(version["stages"]),
                )
            reply = _dispatch(_bound(SecretsManagerResponse, backend=backend), request)
            versions = [
                {"id": key, "stages": version["version_stages"], "value": version["secret_string"]}
                for key, version in backend.secrets[name].versions.items()
                if version["version_stages"]
            ]
            if versions != stored:
                database.set_fact("secret", versions)
        return reply

    return answer


def ses(outbox: Outbox) -> Service:
    """Takes any sender as verified."""

    def answer(request: Any) -> Answer:
        backend = SESBackend(REGION, ACCOUNT)
        sent = normalize_request(request).values
        backend.verify_email_identity(parseaddr(sent.get("Source", ""))[1])
        reply = _dispatch(_bound(EmailResponse, backend=backend), request)
        for message in backend.sent_messages:
            for address in message.destinations["ToAddresses"]:
                parts = {part: sent[field] for part, field in _EMAIL_PARTS.items() if field in sent}
                outbox.add(address, parts.pop("text", ""), **parts)
        return reply

    return answer


def sns(outbox: Outbox) -> Service:
    def answer(request: Any) -> Answer:
        backend = SNSBackend(REGION, ACCOUNT)
        reply = _dispatch(_bound(SNSResponse, backend=backend), request)
        for number, text in backend.sms_messages.values():
            outbox.add(number, text)
        return reply

    return answer


def _bound(handler: type, **backend: object) -> Any:
    """moto's request handler on a back end of our own, out of reach of `mock_aws` and its reset."""
    return type(handler.__name__, (handler,), backend)


def _dispatch(handler: Any, request: Any) -> Answer:
    request = normalize_request(request)
    try:
        answer: Answer = handler.dispatch(request, request.raw_url, request.headers)
    except HTTPException as error:
        answer = error.code or 500, error.get_headers(), error.get_body()
    reset_model_data()  # moto lists every object that it makes, for its dashboard
    return answer
