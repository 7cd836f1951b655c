"""SQS, as far as webhooks need it. Messages lie in the database, and so outlast a restart."""

import json
import uuid
from collections.abc import Callable
from typing import Any

from saltgate_local.database import Database
from saltgate_local.embedded.bridge import Answer, json_answer, operation_of

# Longer than a try, and short enough that a restart soon takes up what it broke off.
VISIBILITY_SECONDS = 30


class Queues:
    """A queue's URL is its logical id, and a message's receipt handle is its id."""

    def __init__(self, database: Database, now: Callable[[], float]) -> None:
        self._database = database
        self._now = now

    def __call__(self, request: Any) -> Answer:
        asked = json.loads(request.body)
        queue = asked["QueueUrl"]
        match operation_of(request):
            case "SendMessage":
                self._send(queue, [asked])
            case "SendMessageBatch":
                self._send(queue, asked["Entries"])
            case "ReceiveMessage":
                found = self.receive(queue, asked.get("MaxNumberOfMessages", 1)).items()
                messages = [{"ReceiptHandle": id_, "Body": body} for id_, body in found]
                return json_answer({"Messages": messages})
            case "ChangeMessageVisibility":
                self._hide(queue, asked["ReceiptHandle"], asked["VisibilityTimeout"])
            case "DeleteMessage":
                self.delete(queue, asked["ReceiptHandle"])
            case _:
                return json_answer({"__type": "UnsupportedOperation"}, 400)
        return json_answer({})

    def receive(self, queue: str, most: int) -> dict[str, str]:
        """The bodies of those that are due, by id."""
        with self._database.transaction(write=False):
            stored = self._database.items(queue)
        waiting = ((id_, json.loads(item)) for (id_, _), item in stored.items())
        due = [(id_, it["body"]) for id_, it in waiting if it["due"] <= self._now()][:most]
        for id_, _ in due:
            self._hide(queue, id_, VISIBILITY_SECONDS)
        return dict(due)

    def delete(self, queue: str, id_: str) -> None:
        with self._database.transaction():
            self._database.delete(queue, (id_, ""))

    def _send(self, queue: str, entries: list[dict[str, str]]) -> None:
        with self._database.transaction():
            for entry in entries:
                self._put(queue, str(uuid.uuid4()), entry["MessageBody"], 0)

    def _hide(self, queue: str, id_: str, seconds: int) -> None:
        with self._database.transaction():
            for item in self._database.items(queue, id_).values():
                self._put(queue, id_, json.loads(item)["body"], self._now() + seconds)

    def _put(self, queue: str, id_: str, body: str, due: float) -> None:
        self._database.put(queue, (id_, ""), None, json.dumps({"body": body, "due": due}))
