"""Records that a dump lists apart from their users. On disk, so memory stays flat."""

import json
import sqlite3
import weakref
from typing import Any

# Of one user. No account takes more.
_MOST = 100


class Related:
    def __init__(self) -> None:
        # SQLite deletes a nameless database by itself, even after a crash.
        self._sql = sqlite3.connect("", check_same_thread=False)
        self._sql.executescript(
            "PRAGMA cache_size = -256; PRAGMA journal_mode = OFF;"
            "CREATE TABLE related (user, record); CREATE INDEX by_user ON related (user)"
        )
        weakref.finalize(self, self._sql.close)

    def add(self, kind: str, user: str, record: dict[str, Any]) -> None:
        row = ascii((kind, user)), json.dumps(record, default=str)
        self._sql.execute("INSERT INTO related VALUES (?, ?)", row)

    def of(self, kind: str, user: str) -> list[dict[str, Any]]:
        query = "SELECT record FROM related WHERE user = ? ORDER BY rowid LIMIT ?"
        found = self._sql.execute(query, (ascii((kind, user)), _MOST))
        return [json.loads(record) for (record,) in found]
