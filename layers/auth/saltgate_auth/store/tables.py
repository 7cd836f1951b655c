"""The calls to DynamoDB, and what each of its failures means."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from .. import aws
from ..clock import Clock, Deadline
from ..crypto.keys import Keys
from ..errors import Outage, WriteFailed
from .items import Item, Key

# One entry of TransactWriteItems: {"Put": {...}}, or Update, Delete or ConditionCheck.
Action = dict[str, dict[str, Any]]

_PAGE_ITEMS = 200
_BATCH_ITEMS = 25
_FAILED_CONDITION = "ConditionalCheckFailed"
_CONFLICT = "TransactionConflict"
_BUSY = {"ThrottlingError", "ProvisionedThroughputExceeded", "RequestLimitExceeded"}


class Stale(Exception):
    """Another request came first, and nothing was written. `failed` are the actions' positions."""

    def __init__(self, failed: list[int]) -> None:
        self.failed = failed


class Tables:
    def __init__(self, client: Any, names: Mapping[str, str], keys: Keys, clock: Clock) -> None:
        self.client = client
        self.names = names
        self.keys = keys
        self.clock = clock

    def read(self, keys: Collection[Key[Any]], deadline: Deadline) -> dict[Key[Any], Item | None]:
        wanted: dict[str, Any] = {}
        for key in keys:
            table = wanted.setdefault(self.names[key.table], {"Keys": [], "ConsistentRead": True})
            table["Keys"].append(key.attributes())
        found = {
            (table, item["pk"]["S"], item.get("sk", {}).get("S")): item
            for reply in self._batch(
                self.client.batch_get_item, wanted, "UnprocessedKeys", deadline
            )
            for table, items in reply["Responses"].items()
            for item in items
        }
        return {key: found.get((self.names[key.table], key.pk, key.sk)) for key in keys}

    def pages(
        self, table: str, pk: str, deadline: Deadline, prefix: str | None = None
    ) -> Iterator[tuple[list[Item], bool]]:
        """One account's items, from the highest sort key down, and whether more may follow."""
        query: dict[str, Any] = {
            "TableName": self.names[table],
            "KeyConditionExpression": "pk = :pk",
            "ExpressionAttributeValues": {":pk": {"S": pk}},
            "ConsistentRead": True,
            "ScanIndexForward": False,
            "Limit": _PAGE_ITEMS,
        }
        if prefix:
            query["KeyConditionExpression"] += " AND begins_with(sk, :prefix)"
            query["ExpressionAttributeValues"][":prefix"] = {"S": prefix}
        for reply in self._replies(query, deadline):
            yield reply["Items"], "LastEvaluatedKey" in reply

    def between(
        self, table: str, pk: str, low: str, high: str, deadline: Deadline, most: int = 1000
    ) -> tuple[list[Item], str | None]:
        """One page, from the sort key `high` down, and its last sort key if more may follow."""
        reply = aws.call(
            self.client.query,
            deadline,
            **self._range(table, pk, low, high),
            # Parsing is most of the cost, so it fetches only what opening and counting need.
            ProjectionExpression="sk, #format, #data, tally",
            ExpressionAttributeNames={"#format": "format", "#data": "data"},
            ScanIndexForward=False,
            Limit=most,
        )
        return reply["Items"], reply.get("LastEvaluatedKey", {}).get("sk", {}).get("S")

    def sort_keys(
        self, table: str, pk: str, low: str, high: str, deadline: Deadline
    ) -> Iterator[list[str]]:
        query = {**self._range(table, pk, low, high), "ProjectionExpression": "sk"}
        for reply in self._replies(query, deadline):
            yield [item["sk"]["S"] for item in reply["Items"]]

    def count(self, table: str, pk: str, low: str, high: str, deadline: Deadline) -> Iterator[int]:
        query = {**self._range(table, pk, low, high), "Select": "COUNT"}
        return (reply["Count"] for reply in self._replies(query, deadline))

    def sample(self, table: str, most: int, deadline: Deadline) -> list[Item]:
        scan = {"TableName": self.names[table], "Limit": most, "ConsistentRead": True}
        return list(aws.call(self.client.scan, deadline, **scan)["Items"])

    def partitions_with(
        self, table: str, sk: str, after: Item | None, deadline: Deadline
    ) -> tuple[list[str], Item | None]:
        """One page of a scan for a sort key, and the `after` of the next page, if there is one."""
        scan = {
            "TableName": self.names[table],
            "FilterExpression": "sk = :sk",
            "ExpressionAttributeValues": {":sk": {"S": sk}},
            "ProjectionExpression": "pk",
            "ConsistentRead": True,
            "Limit": 1000,
            **({"ExclusiveStartKey": after} if after else {}),
        }
        page = aws.call(self.client.scan, deadline, **scan)
        return [item["pk"]["S"] for item in page["Items"]], page.get("LastEvaluatedKey")

    def discard(self, keys: Sequence[Key[Any]], deadline: Deadline) -> None:
        """Delete items that already count for nothing."""
        for start in range(0, len(keys), _BATCH_ITEMS):
            if deadline.passed():
                raise Outage("OutOfTime")
            deletes: dict[str, Any] = {}
            for key in keys[start : start + _BATCH_ITEMS]:
                request = {"DeleteRequest": {"Key": key.attributes()}}
                deletes.setdefault(self.names[key.table], []).append(request)
            self._batch(self.client.batch_write_item, deletes, "UnprocessedItems", deadline)

    def write(self, actions: list[Action], rev: str, deadline: Deadline) -> None:
        """All the actions or none. Whatever they write carries `rev`."""
        deadline.before_call()
        in_doubt = False
        for tries in range(1, aws.TRIES + 1):
            try:
                return self._send(actions, rev)
            except aws.FAILURES as error:
                cause, reasons = aws.code_of(error), _reasons(error)
                codes = [reason.get("Code") for reason in reasons]
                if any(reason.get("Item", {}).get("rev") == {"S": rev} for reason in reasons):
                    return None  # The try that timed out did land.
                if not in_doubt and (_FAILED_CONDITION in codes or _CONFLICT in codes):
                    raise Stale(
                        [i for i, c in enumerate(codes) if c == _FAILED_CONDITION]
                    ) from None
                # From here on a failed condition may be our own doing, and is no verdict.
                in_doubt = in_doubt or aws.may_have_happened(error)
                passing = aws.worth_retrying(error) or _CONFLICT in codes or _BUSY & set(codes)
                if not (passing and tries < aws.TRIES and deadline.pause(tries)):
                    break
        raise WriteFailed(cause)

    def _range(self, table: str, pk: str, low: str, high: str) -> dict[str, Any]:
        values = {":pk": {"S": pk}, ":low": {"S": low}, ":high": {"S": high}}
        return {
            "TableName": self.names[table],
            "KeyConditionExpression": "pk = :pk AND sk BETWEEN :low AND :high",
            "ExpressionAttributeValues": values,
            "ConsistentRead": True,
        }

    def _replies(self, query: dict[str, Any], deadline: Deadline) -> Iterator[dict[str, Any]]:
        while True:
            yield (reply := aws.call(self.client.query, deadline, **query))
            if "LastEvaluatedKey" not in reply:
                return
            if deadline.passed():
                raise Outage("OutOfTime")
            query["ExclusiveStartKey"] = reply["LastEvaluatedKey"]

    def _send(self, actions: list[Action], rev: str) -> None:
        if len(actions) == 1 and "Put" in actions[0]:
            # Half the price of a transaction, and all that a token check needs.
            self.client.put_item(**actions[0]["Put"])
        else:
            self.client.transact_write_items(TransactItems=actions, ClientRequestToken=rev)

    def _batch(self, operation: Any, items: Any, leftover: str, deadline: Deadline) -> list[Any]:
        replies = []
        while True:
            replies.append(aws.call(operation, deadline, RequestItems=items))
            items = replies[-1].get(leftover)
            if not items:
                return replies
            if len(replies) > aws.TRIES or not deadline.pause(len(replies)):
                raise Outage(leftover)


def _reasons(error: Exception) -> list[dict[str, Any]]:
    """Why each action failed, in the same form for a transaction and a lone PutItem."""
    response = getattr(error, "response", None) or {}
    code = aws.code_of(error).removesuffix("Exception")
    if code in (_FAILED_CONDITION, _CONFLICT):
        return [{"Code": code, "Item": response.get("Item", {})}]
    return list(response.get("CancellationReasons", []))
