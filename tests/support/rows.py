"""Rows as a feature would keep them."""

from saltgate_auth.accounts import lookups
from saltgate_auth.clock import Deadline
from saltgate_auth.store import rows
from saltgate_auth.store.transaction import transact


class Note(rows.Row, kw_only=True):
    text: str


class Notes:
    """Those of a device's account."""

    def __init__(self, device):
        self.stack, self.owner_id = device.stack, device.session["userId"]
        keys = self.stack.services.keys
        self.owner_key, _ = self._run(lambda tx: lookups.by_user_id(tx, keys, self.owner_id))

    def put(self, sort_key, text, **more):
        note = Note(owner_id=self.owner_id, text=text, **more)
        self._run(lambda tx: tx.put(self._key(sort_key), note))
        return self

    def get(self, sort_key):
        note = self._run(lambda tx: rows.get(tx, self._key(sort_key), self.owner_id))
        return note and note.text

    def list(self, prefix=""):
        tables = self.stack.services.tables
        deadline = Deadline(tables.clock, 8)
        found = rows.starting_with(tables, self._key(prefix), self.owner_id, deadline)
        return [note.text for _, note in found]

    def _key(self, sort_key):
        return rows.row_key(Note, self.owner_key, f"note#{sort_key}")

    def _run(self, flow):
        return transact(self.stack.services.tables, flow)
