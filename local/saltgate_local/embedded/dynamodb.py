"""DynamoDB, on moto and the database.

moto keeps nothing between calls. It is lent what a call names, and what it changed is saved
before the reply. That makes it durable, and quick too: left alone, moto copies whole tables for
every transaction.
"""

import base64
import json
from collections.abc import Iterator, Mapping
from typing import Any

from botocore.awsrequest import AWSRequest

from saltgate_local.clients import ACCOUNT, REGION, without_aws_settings
from saltgate_local.database import Database
from saltgate_local.embedded.bridge import Answer, bound, dispatch, json_answer, operation_of

with without_aws_settings():
    from moto.dynamodb.models import DynamoDBBackend
    from moto.dynamodb.responses import DynamoHandler

# DynamoDB too may end a page early. A short one lets other requests in between.
SCAN_PAGE_ITEMS = 200
MAX_READ_KEYS = 100
READS = {"BatchGetItem", "DescribeTable", "GetItem", "Query", "Scan", "TransactGetItems"}


class DynamoDB:
    """Tables whose items live in the database. Their keys must be strings."""

    def __init__(self, database: Database, ttl_attributes: Mapping[str, str]) -> None:
        self._database = database
        self._ttl_attributes = ttl_attributes
        self._backend = DynamoDBBackend(REGION, ACCOUNT)
        self._handler = bound(DynamoHandler, dynamodb_backend=self._backend)

    def add_table(self, name: str, properties: Mapping[str, Any]) -> None:
        """As CreateTable would, but several times faster, which every start gains by."""
        self._backend.create_table(
            name,
            schema=properties["KeySchema"],
            attr=properties["AttributeDefinitions"],
            billing_mode=properties["BillingMode"],
            throughput=None,
            global_indexes=[],
            indexes=[],
            streams=None,
            sse_specification=None,
            tags=[],
            deletion_protection_enabled=None,
            warm_throughput=None,
        )

    def __call__(self, request: Any) -> Answer:
        operation, terms = operation_of(request), json.loads(request.body)
        known = terms.get("TableName") in self._backend.tables
        with self._database.transaction(write=operation not in READS):
            try:
                if operation == "BatchGetItem" and (found := self._plain_read(terms)):
                    return json_answer({"Responses": found, "UnprocessedKeys": {}})
                if known and operation == "Scan":
                    return self._scan(request, terms)
                if known and operation == "DescribeTable":
                    return self._describe(request, terms["TableName"])
                lent = self._lend(operation, terms)
                answer = dispatch(self._handler, request)
                if operation not in READS:
                    for name, items in lent.items():
                        self._save(name, items)
                return answer
            finally:
                for table in self._backend.tables.values():
                    table.items.clear()

    def _plain_read(self, terms: dict[str, Any]) -> dict[str, list[Any]] | None:
        """Half of all calls, and stored as they are answered. None leaves the call to moto."""
        found, asked = {}, 0
        for name, wanted in terms["RequestItems"].items():
            table = self._backend.tables.get(name)
            if not table or wanted.keys() - {"Keys", "ConsistentRead"}:
                return None
            keys = {_key_in(table, key) for key in wanted["Keys"]}
            asked += len(keys)
            is_whole = all(pk and bool(sk) == bool(table.range_key_attr) for pk, sk in keys)
            if not (is_whole and 0 < len(keys) == len(wanted["Keys"]) and asked <= MAX_READ_KEYS):
                return None
            rows = (self._database.items(name, *key).values() for key in sorted(keys))
            found[name] = [json.loads(item) for row in rows for item in row]
        return found

    def _scan(self, request: Any, terms: dict[str, Any]) -> Answer:
        """moto is lent one page, and scans that as if it were the table."""
        table = self._backend.tables[terms["TableName"]]
        parts = [part for part in (table.hash_key_attr, table.range_key_attr) if part]
        start = terms.pop("ExclusiveStartKey", None)
        size = min(terms.pop("Limit", SCAN_PAGE_ITEMS), SCAN_PAGE_ITEMS)
        after = _key_in(table, start) if start else ("", "")
        page = self._database.page(table.name, after, size)
        for item in page.values():
            table.put_item(_decode(item), overwrite=True)
        whole = AWSRequest("POST", request.url, dict(request.headers), json.dumps(terms).encode())
        status, headers, body = dispatch(self._handler, whole.prepare())
        if status != 200:
            return status, headers, body
        reply = json.loads(body)
        if "LastEvaluatedKey" not in reply and len(page) == size:
            last = zip(parts, list(page)[-1], strict=False)
            reply["LastEvaluatedKey"] = {part: {"S": value} for part, value in last}
        return json_answer(reply)

    def _describe(self, request: Any, name: str) -> Answer:
        reply = json.loads(dispatch(self._handler, request)[2])
        reply["Table"]["ItemCount"] = self._database.count(name)
        return json_answer(reply)

    def _lend(self, operation: str, terms: dict[str, Any]) -> dict[str, dict[tuple[str, str], str]]:
        lent: dict[str, dict[tuple[str, str], str]] = {}
        for name, wanted in _named_items(operation, terms):
            if table := self._backend.tables.get(name):
                key = _key_in(table, wanted) if isinstance(wanted, dict) else wanted
                lent.setdefault(name, {}).update(self._database.items(name, *key))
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


def _key_in(table: Any, item: dict[str, Any]) -> tuple[str, str]:
    pk, sk = (item.get(part, {}) for part in (table.hash_key_attr, table.range_key_attr))
    return pk.get("S", ""), sk.get("S", "")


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
