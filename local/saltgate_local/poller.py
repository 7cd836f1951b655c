"""What Lambda does between a queue and its function."""

import threading
from collections.abc import Callable
from typing import Any

from saltgate_local.embedded import Queues

_BATCH_SIZE = 10
_MOST_BATCHES = 10


class Poller:
    def __init__(
        self, queues: Queues, queue: str, function: Callable[[dict[str, Any]], Any]
    ) -> None:
        self._queues, self._queue, self._function = queues, queue, function
        self._running: list[threading.Thread] = []

    def drain(self) -> None:
        while batch := self._queues.receive(self._queue, _BATCH_SIZE):
            self._run(batch)

    def start_due(self) -> None:
        """Each batch in a thread, so that a slow endpoint holds up no other."""
        self._running = [thread for thread in self._running if thread.is_alive()]
        if len(self._running) < _MOST_BATCHES and (
            batch := self._queues.receive(self._queue, _BATCH_SIZE)
        ):
            self._running.append(threading.Thread(target=self._run, args=(batch,), daemon=True))
            self._running[-1].start()

    def _run(self, batch: dict[str, str]) -> None:
        records = [
            {"messageId": id_, "receiptHandle": id_, "body": body, "eventSource": "aws:sqs"}
            for id_, body in batch.items()
        ]
        failures = self._function({"Records": records})["batchItemFailures"]
        for id_ in batch.keys() - {failure["itemIdentifier"] for failure in failures}:
            self._queues.delete(self._queue, id_)
