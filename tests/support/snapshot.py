"""A moment that a test returns to again and again, which is cheaper than setting up again."""

from tests.support.wire import all_items


class Snapshot:
    def __init__(self, stack):
        self._stack = stack
        self._time = stack.services.clock.now()
        self._messages = len(stack.outbox)
        self._items = _items_by_key(stack)
        self._touched = set()
        self._replies = {}
        stack.client("dynamodb").meta.events.register("provide-client-params", self._note)

    def restore(self):
        stack = self._stack
        for table in stack.tables.values():
            writes = [self._undo(key) for key in self._touched if key[0] == table]
            for first in range(0, len(writes), 25):
                batch = {table: writes[first : first + 25]}
                stack.client("dynamodb").batch_write_item(RequestItems=batch)
        self._touched.clear()
        stack.services.clock.time = self._time
        del stack.outbox[self._messages :]

    def close(self):
        self._stack.client("dynamodb").meta.events.unregister("provide-client-params", self._note)

    def untouched(self):
        """Whether nothing was written or sent since the moment."""
        return not self._touched and len(self._stack.outbox) == self._messages

    def read(self, question, ask):
        """Every play starts with the same reads, and moto is most of a play's time."""
        if self._touched:
            return ask()
        if question not in self._replies:
            self._replies[question] = ask()
        return self._replies[question]

    def _undo(self, key):
        if key in self._items:
            return {"PutRequest": {"Item": self._items[key]}}
        parts = zip(("pk", "sk"), key[1:], strict=True)
        return {"DeleteRequest": {"Key": {name: {"S": part} for name, part in parts if part}}}

    def _note(self, params, model, **_):
        if model.name == "BatchWriteItem":
            writes = [
                {"TableName": table, **write}
                for table, entries in params["RequestItems"].items()
                for entry in entries
                for write in entry.values()
            ]
        elif model.name == "TransactWriteItems":
            entries = (entry for entry in params["TransactItems"] if "ConditionCheck" not in entry)
            writes = [write for entry in entries for write in entry.values()]
        else:
            writes = [params] if model.name in ("PutItem", "UpdateItem", "DeleteItem") else []
        self._touched |= {_key(w["TableName"], w.get("Key") or w["Item"]) for w in writes}


def _items_by_key(stack):
    return {
        _key(stack.tables[table], item): item
        for table, items in all_items(stack).items()
        for item in items
    }


def _key(table, item):
    return table, item["pk"]["S"], item.get("sk", {}).get("S")
