"""EventBridge's PutEvents. What it accepts goes to events.jsonl in the data folder."""

import json
import os
import uuid
from pathlib import Path
from typing import Any

from saltgate_local.database import Database
from saltgate_local.embedded.bridge import Answer, json_answer
from saltgate_local.outbox import private

FILE_NAME = "events.jsonl"
MAX_ENTRIES = 10


class EventBus:
    """With no folder, the events are kept in `events`."""

    def __init__(self, database: Database, folder: Path | None) -> None:
        self.events: list[dict[str, Any]] = []
        self._database = database
        self._path = folder / FILE_NAME if folder else None

    def __call__(self, request: Any) -> Answer:
        entries = json.loads(request.body)["Entries"]
        if not 0 < len(entries) <= MAX_ENTRIES:
            return json_answer({"__type": "ValidationException"}, 400)
        events = [{"type": it["DetailType"], "detail": json.loads(it["Detail"])} for it in entries]
        if self._path:
            with self._database.transaction():  # `saltgate admin` appends too
                _append(self._path, "".join(f"{json.dumps(event)}\n" for event in events))
        else:
            self.events += events
        accepted = [{"EventId": str(uuid.uuid4())} for _ in entries]
        return json_answer({"FailedEntryCount": 0, "Entries": accepted})


def _append(path: Path, lines: str) -> None:
    """On disk before the reply, since the sender then deletes its copy."""
    with open(path, "a+b", opener=private) as file:
        # A crash may have left half a line. Its event was never accepted, so it comes again.
        tail_start = file.seek(max(0, file.seek(0, os.SEEK_END) - 4096))
        tail = file.read()
        if tail and not tail.endswith(b"\n"):
            file.truncate(tail_start + tail.rfind(b"\n") + 1)
        file.write(lines.encode())
        file.flush()
        os.fsync(file.fileno())
