"""A table's stream, as far as the events function needs one: the keys of new event items."""

import json
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from typing import Any


class Stream:
    """Hears what one client writes. An item stays until its event is sent, so what a crash makes
    this forget can be found in the table, and handed to `add`.
    """

    def __init__(self, mapping: Mapping[str, Any], tables: Mapping[str, str]) -> None:
        """`mapping` is the properties of the template's event source mapping."""
        (only,) = mapping["FilterCriteria"]["Filters"]
        (self.sort_key,) = json.loads(only["Pattern"])["dynamodb"]["Keys"]["sk"]["S"]
        self.table = tables[mapping["EventSourceArn"]["Fn::GetAtt"].partition(".")[0]]
        self._batch_size = mapping["BatchSize"]
        self._waiting: deque[str] = deque()

    def listen_to(self, dynamodb: Any) -> None:
        def note(params: dict[str, Any], context: dict[str, Any], **_: Any) -> None:
            puts = [
                it["Put"] for it in params.get("TransactItems", [{"Put": params}]) if "Put" in it
            ]
            context["inserted"] = [
                put["Item"]["pk"]["S"]
                for put in puts
                if put["TableName"] == self.table and put["Item"].get("sk") == {"S": self.sort_key}
            ]

        # Whatever the reply: a write that timed out may have landed, and a missing item is skipped.
        def record(context: dict[str, Any], **_: Any) -> None:
            self.add(context["inserted"])

        for operation in ("PutItem", "TransactWriteItems"):
            dynamodb.meta.events.register(f"before-parameter-build.dynamodb.{operation}", note)
            dynamodb.meta.events.register(f"after-call.dynamodb.{operation}", record)
            dynamodb.meta.events.register(f"after-call-error.dynamodb.{operation}", record)

    def add(self, partition_keys: Iterable[str]) -> None:
        self._waiting.extend(partition_keys)

    def drain(self, function: Callable[[dict[str, Any]], Any]) -> bool:
        """Runs `function` on each batch. False if it left some items in the table."""
        all_sent = True
        while self._waiting:
            size = min(len(self._waiting), self._batch_size)
            keys = dict.fromkeys(self._waiting.popleft() for _ in range(size))
            records = [self._record(number, pk) for number, pk in enumerate(keys, 1)]
            failures = function({"Records": records})["batchItemFailures"]
            all_sent = all_sent and not failures
            if len(failures) == self._batch_size:  # an outage, which the others would meet too
                self._waiting.clear()
        return all_sent

    def _record(self, number: int, pk: str) -> dict[str, Any]:
        keys = {"pk": {"S": pk}, "sk": {"S": self.sort_key}}
        change = {"Keys": keys, "SequenceNumber": str(number), "StreamViewType": "KEYS_ONLY"}
        return {"eventName": "INSERT", "eventSource": "aws:dynamodb", "dynamodb": change}
