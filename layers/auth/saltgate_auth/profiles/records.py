"""Profile and metadata are rows, so that a token check reads neither.

The account's item has a copy of just those values of the metadata that claims name.
"""

import json
from typing import Any

from ..constants import MAX_CLAIMS_BYTES
from ..errors import BadRequest
from ..settings.apps import App
from ..store import directory, rows
from ..store.items import Key
from ..store.transaction import Transaction
from ..store.users import User
from .fields import Profile
from .metadata import Json, as_text, at, checked_text


class Document(rows.Row, kw_only=True):
    # As text, since its names are not ours.
    json: str


def profile_key(account_key: str) -> Key[Document]:
    return rows.row_key(Document, account_key, "profile")


def metadata_key(account_key: str) -> Key[Document]:
    return rows.row_key(Document, account_key, "metadata")


def keys(account_key: str) -> list[Key[Document]]:
    return [profile_key(account_key), metadata_key(account_key)]


def profile(tx: Transaction, account_key: str, user: User) -> Profile:
    """As it is stored, with any fields that the app has dropped."""
    return _read(tx, profile_key(account_key), user)


def metadata(tx: Transaction, account_key: str, user: User) -> Json:
    return {} if user.claimed is None else _read(tx, metadata_key(account_key), user)


def put_profile(tx: Transaction, account_key: str, user: User, values: Profile) -> None:
    """The caller writes or holds the account."""
    tx.put(profile_key(account_key), Document(owner_id=user.user_id, json=as_text(values)))
    directory.enter_profile(tx, account_key, user, values)


def put_metadata(tx: Transaction, app: App, account_key: str, user: User, values: Json) -> None:
    """The caller writes the account afterwards."""
    text, claimed = checked_text(values), claimed_in(app, values)
    if not fits(as_claims(app, claimed)):
        advice = f"The claims from metadata may take {MAX_CLAIMS_BYTES:,} bytes as JSON."
        raise BadRequest(f"{advice} A token must fit in a header.", reason="metadata")
    user.claimed = claimed if values else None
    tx.put(metadata_key(account_key), Document(owner_id=user.user_id, json=text))


def claimed_in(app: App, values: Json) -> dict[str, str]:
    return {path: as_text(at(values, path)) for path in app.claims.values()}


def as_claims(app: App, claimed: dict[str, str]) -> Json:
    found = ((name, json.loads(claimed[path])) for name, path in app.claims.items())
    return {name: value for name, value in found if value is not None}


def fits(claims: Json) -> bool:
    return len(as_text(claims).encode()) <= MAX_CLAIMS_BYTES


def _read(tx: Transaction, key: Key[Document], user: User) -> dict[str, Any]:
    row = rows.get(tx, key, user.user_id)
    return json.loads(row.json) if row else {}
