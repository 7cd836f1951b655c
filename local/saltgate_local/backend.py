"""The AWS side of a local stack: its tables, its keys, SES, SNS, SQS and EventBridge."""

import json
import secrets
import string
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import closing, suppress
from typing import Any

from botocore.exceptions import BotoCoreError, ClientError

from saltgate_local import clients, embedded, tables
from saltgate_local.database import Database
from saltgate_local.errors import SetupError
from saltgate_local.outbox import Outbox
from saltgate_local.stream import Stream
from saltgate_local.template import Template

SECRET_NAME = "KeySecret"
SETUP_SECONDS = 30


class Backend:
    """All on embedded moto, but for the tables when there is an `endpoint`.

    A table's name, and a signing key's id, is `prefix` and its logical id.
    """

    def __init__(
        self,
        template: Template,
        database: Database,
        outbox: Outbox,
        prefix: str = "",
        endpoint: str | None = None,
        now: Callable[[], float] = time.time,
    ) -> None:
        specs = template.resources("AWS::DynamoDB::Table")
        self.tables = {name: prefix + name for name in specs}
        self.keys = {name: prefix + name for name in template.resources("AWS::KMS::Key")}
        self._specs = {prefix + name: spec for name, spec in specs.items()}
        self._database = database
        self._endpoint = endpoint
        self._clients: dict[str, Any] = {}
        self._clients_lock = threading.Lock()
        ttl_attributes = {
            name: spec["TimeToLiveSpecification"]["AttributeName"]
            for name, spec in self._specs.items()
            if "TimeToLiveSpecification" in spec
        }
        mapping = template.resources("AWS::Lambda::EventSourceMapping")["EventsStream"]
        self.queues = embedded.Queues(database, now)
        self.stream = Stream(mapping, self.tables)
        self.bus = embedded.EventBus(database, database.folder)
        self._dynamodb = embedded.DynamoDB(database, ttl_attributes)
        self.services: dict[str, embedded.Service] = {
            "dynamodb": self._dynamodb,
            "events": self.bus,
            "kms": embedded.Keys(database, self.keys.values()),
            "secretsmanager": embedded.secrets_manager(database, SECRET_NAME),
            "ses": embedded.ses(outbox),
            "sns": embedded.sns(outbox),
            "sqs": self.queues,
        }
        with database.transaction():
            if not database.fact("secret"):
                database.set_fact("secret", [_first_version(template)])

    def client(self, service: str) -> Any:
        with self._clients_lock:
            if service not in self._clients:
                self._clients[service] = (
                    clients.create(service, self._endpoint)
                    if service == "dynamodb" and self._endpoint
                    else embedded.client(service, self.services[service])
                )
                if service == "dynamodb":
                    self.stream.listen_to(self._clients[service])
            return self._clients[service]

    def create_tables(self, *, with_ttl: bool = True) -> None:
        if not self._endpoint:
            for name, spec in self._specs.items():
                self._dynamodb.add_table(name, spec)
            return
        try:
            # A DynamoDB Local that has just started is slower than a request could wait for.
            patient = clients.create("dynamodb", self._endpoint, read_timeout=SETUP_SECONDS)
            with closing(patient) as dynamodb:
                for name, spec in self._specs.items():
                    tables.create(dynamodb, name, spec, with_ttl=with_ttl)
        except (BotoCoreError, ClientError, ValueError) as error:
            raise SetupError(f"No tables could be made at {self._endpoint}: {error}") from error

    def delete_tables(self) -> None:
        with suppress(BotoCoreError, ClientError):  # the endpoint may have gone first
            for name in self._specs:
                self.client("dynamodb").delete_table(TableName=name)

    def sweep(self, now: float) -> int:
        if self._endpoint:
            dynamodb = self.client("dynamodb")
            return sum(
                tables.sweep(dynamodb, name, spec, now) for name, spec in self._specs.items()
            )
        with self._database.transaction():
            return self._database.delete_expired(now)

    def find_unsent_events(self) -> None:
        """Puts on the stream what a crash or an outage has left in the table."""
        where = self.stream.table, self.stream.sort_key
        if self._endpoint:
            self.stream.add(tables.partitions_with(self.client("dynamodb"), *where))
        else:
            with self._database.transaction(write=False):
                self.stream.add(self._database.partitions_with(*where))

    def close(self) -> None:
        for client in self._clients.values():
            client.close()


def _first_version(template: Template) -> dict[str, Any]:
    """The secret as CloudFormation would generate it."""
    recipe = template.resources("AWS::SecretsManager::Secret")[SECRET_NAME]["GenerateSecretString"]
    alphabet = string.ascii_letters + string.digits
    generated = "".join(secrets.choice(alphabet) for _ in range(recipe["PasswordLength"]))
    value = json.dumps({recipe["GenerateStringKey"]: generated})
    return {"id": str(uuid.uuid4()), "stages": ["AWSCURRENT"], "value": value}
