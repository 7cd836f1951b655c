"""Names and ids that are taken, where the tables cannot tell. On disk, so memory stays flat."""

import hashlib
import secrets
import sqlite3

from .problems import ID_TAKEN, NAME_TAKEN, BadRow, Place


class Ledger:
    def __init__(self) -> None:
        # SQLite deletes a nameless database by itself, even after a crash.
        self._sql = sqlite3.connect("")
        self._sql.executescript(
            "PRAGMA cache_size = -256; PRAGMA journal_mode = OFF;"
            "CREATE TABLE taken (digest BLOB PRIMARY KEY, line, record) WITHOUT ROWID;"
            "CREATE TABLE reserved (digest BLOB PRIMARY KEY, name BLOB) WITHOUT ROWID"
        )
        # It holds only digests, under a key that ends with this process.
        self._key = secrets.token_bytes(32)

    def first_with(self, what: str, value: str) -> Place | None:
        query = "SELECT line, record FROM taken WHERE digest = ?"
        first = self._sql.execute(query, (self._digest(what, value),)).fetchone()
        return Place(*first) if first else None

    def claim(self, place: Place, values: list[tuple[str, str]]) -> None:
        """The first row keeps a name, an id or a link, in every run over the same file."""
        for what, value in values:
            if first := self.first_with(what, value):
                aside = ", since case and spelling variants count as one" if what == "name" else ""
                raise BadRow(f"it has the same {what} as {first}{aside}")
        rows = [(self._digest(*one), place.line, place.record) for one in set(values)]
        self._sql.executemany("INSERT INTO taken VALUES (?, ?, ?)", rows)

    def reserve(self, *, name: str, user_id: str) -> None:
        """For a stored account that has no look-ups."""
        own_name = self._digest("name", name)
        rows = [(own_name, own_name), (self._digest("id", user_id), own_name)]
        self._sql.executemany("INSERT OR IGNORE INTO reserved VALUES (?, ?)", rows)

    def is_reserved(self, *, name: str, user_id: str) -> bool:
        """True if one such account has both. Raises if one has only the name, or only the id."""
        query, own_name = "SELECT name FROM reserved WHERE digest = ?", self._digest("name", name)
        if holder := self._sql.execute(query, (self._digest("id", user_id),)).fetchone():
            if holder[0] != own_name:
                raise BadRow(ID_TAKEN)
            return True
        if self._sql.execute(query, (own_name,)).fetchone():
            raise BadRow(NAME_TAKEN)
        return False

    def close(self) -> None:
        self._sql.close()

    def _digest(self, what: str, value: str) -> bytes:
        return hashlib.blake2s(f"{what} {value}".encode(), key=self._key, digest_size=16).digest()
