"""Collects the e-mails and text messages that a local stack would have sent."""

import json
import os
from collections.abc import Callable
from pathlib import Path

FILE_NAME = "outbox.jsonl"

Message = dict[str, str]


class Outbox:
    def __init__(self, folder: Path | None, on_message: Callable[[Message], None] | None) -> None:
        self.messages: list[Message] = []
        self._path = folder / FILE_NAME if folder else None
        self._on_message = on_message

    def add(self, to: str, text: str, **more: str) -> None:
        """`more` is an e-mail's subject and html."""
        message = {"to": to, "text": text, **more}
        if self._path:
            with open(self._path, "a", encoding="utf-8", opener=private) as file:
                file.write(json.dumps(message) + "\n")
        self.messages.append(message)
        if self._on_message:
            self._on_message(message)


def private(path: str, flags: int) -> int:
    """An opener for files that only their owner may read."""
    return os.open(path, flags, 0o600)
