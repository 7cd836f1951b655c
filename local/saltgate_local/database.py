"""The SQLite database that holds a local stack's items, secret and settings."""

import json
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from saltgate_local.errors import SetupError

FILE_NAME = "saltgate.db"
FORMAT = 1

DatabaseError = sqlite3.Error

_SCHEMA = (
    "CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE TABLE items (table_name TEXT, pk TEXT, sk TEXT, expires REAL, item TEXT NOT NULL,"
    " PRIMARY KEY (table_name, pk, sk))",
    f"PRAGMA user_version = {FORMAT}",
)


class Database:
    """On disk in `folder`, or else in memory. Use it inside `transaction()`.

    SQLite is what lets a write survive a crash, and another process work on the same data.
    """

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._lock = threading.RLock()
        try:
            self._sql = sqlite3.connect(
                _private_file(folder) if folder else ":memory:",
                isolation_level=None,
                check_same_thread=False,
            )
        except (OSError, sqlite3.Error) as error:
            raise SetupError(f"The data folder {folder} cannot be used: {error}") from error
        try:
            self._prepare(folder)
        except BaseException:
            self._sql.close()
            raise

    def _prepare(self, folder: Path | None) -> None:
        try:
            with self.transaction():
                (found,) = self._sql.execute("PRAGMA user_version").fetchone()
                if not found and not self._sql.execute("SELECT 1 FROM sqlite_master").fetchone():
                    for statement in _SCHEMA:
                        self._sql.execute(statement)
                elif found != FORMAT:
                    raise SetupError(
                        f"The data in {folder} has format {found}, and this release reads format "
                        f"{FORMAT}. Upgrade saltgate, or choose another folder."
                    )
            self._sql.execute("PRAGMA journal_mode = WAL")
            self._sql.execute("PRAGMA synchronous = FULL")
        except sqlite3.Error as error:
            raise SetupError(f"{FILE_NAME} in {folder} cannot be read: {error}") from error

    @contextmanager
    def transaction(self, *, write: bool = True) -> Iterator[None]:
        """Shuts out other threads, and if it may write, other processes' writes too.

        The changes are on disk when it ends.
        """
        with self._lock, self._sql:
            self._sql.execute("BEGIN IMMEDIATE" if write else "BEGIN")
            yield

    def fact(self, name: str) -> Any:
        row = self._sql.execute("SELECT value FROM facts WHERE name = ?", (name,)).fetchone()
        return json.loads(row[0]) if row else None

    def set_fact(self, name: str, value: Any) -> None:
        self._sql.execute("REPLACE INTO facts VALUES (?, ?)", (name, json.dumps(value)))

    def items(self, table: str, *key: str) -> dict[tuple[str, str], str]:
        """A table's items as DynamoDB JSON: all, one partition's (pk), or one (pk, sk)."""
        query = "SELECT pk, sk, item FROM items WHERE table_name = ?"
        query += "".join((" AND pk = ?", " AND sk = ?")[: len(key)])
        return {(pk, sk): item for pk, sk, item in self._sql.execute(query, (table, *key))}

    def page(self, table: str, after: tuple[str, str], size: int) -> dict[tuple[str, str], str]:
        query = "SELECT pk, sk, item FROM items WHERE table_name = ? AND (pk, sk) > (?, ?)"
        rows = self._sql.execute(f"{query} ORDER BY pk, sk LIMIT ?", (table, *after, size))
        return {(pk, sk): item for pk, sk, item in rows}

    def count(self, table: str) -> int:
        query = "SELECT COUNT(*) FROM items WHERE table_name = ?"
        return int(self._sql.execute(query, (table,)).fetchone()[0])

    def partitions_with(self, table: str, sk: str) -> list[str]:
        """In the order of their writing."""
        query = "SELECT pk FROM items WHERE table_name = ? AND sk = ? ORDER BY rowid"
        return [pk for (pk,) in self._sql.execute(query, (table, sk))]

    def put(self, table: str, key: tuple[str, str], expires: float | None, item: str) -> None:
        self._sql.execute("REPLACE INTO items VALUES (?, ?, ?, ?, ?)", (table, *key, expires, item))

    def delete(self, table: str, key: tuple[str, str]) -> None:
        query = "DELETE FROM items WHERE table_name = ? AND pk = ? AND sk = ?"
        self._sql.execute(query, (table, *key))

    def delete_expired(self, now: float) -> int:
        return self._sql.execute("DELETE FROM items WHERE expires < ?", (now,)).rowcount

    def close(self) -> None:
        with self._lock:
            self._sql.close()


def make_folder(folder: Path) -> None:
    """A new folder is its owner's alone, and git passes it by: it will hold the keys."""
    if not folder.is_dir():
        folder.mkdir(mode=0o700, parents=True)
        (folder / ".gitignore").touch(mode=0o600)
        (folder / ".gitignore").write_text("*\n")


def _private_file(folder: Path) -> Path:
    """SQLite gives its journal the mode of the database, so this covers both."""
    make_folder(folder)
    path = folder / FILE_NAME
    if not path.exists():
        os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
    return path
