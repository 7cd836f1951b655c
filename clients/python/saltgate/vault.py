"""The one record that a device keeps for an app, and its stored form."""

import base64
import hashlib
import hmac
import json
import secrets
import struct
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import astuple, dataclass, field
from typing import Any

from .errors import BadRequest, StorageError
from .keys import SigningKey
from .names import any_spelling
from .passwords import Cost
from .results import Salt
from .storage import Damaged, Storage

_FORMAT = 1
# With these sizes, a full record still fits the 1,280 characters of a Windows credential.
_SALTS_KEPT = 4
_TICKETS_KEPT = 2  # A reset may need one of each purpose.
_FILTER_BYTES = 96
_MOST_PLACES = 20


# TokenPair and Ticket are stored as lists, so the order of their fields is part of the format.
@dataclass(frozen=True, repr=False)
class TokenPair:
    """A session's current tokens."""

    user_id: str
    session_id: str
    token: str
    refresh_token: str
    expires_at: int


@dataclass(frozen=True, repr=False)
class Ticket:
    """What a code was traded for. It is kept so that a mistyped password does not cost the code."""

    subject_digest: str
    code_digest: str
    value: str
    cost: Cost | None = None  # The account's, which a reset must not lower.


@dataclass(repr=False)
class Record:
    device_seed: bytes
    pair: TokenPair | None = None
    tickets: list[Ticket] = field(default_factory=list)
    salts: dict[str, Salt] = field(default_factory=dict)
    # The account whose lock last asked for an authenticator app's code.
    totp_subject: str | None = None
    # A Bloom filter of the accounts that this device has used under signed-time. Unlike a list
    # of the same size it never forgets one, and its only mistake is to refuse a migration.
    signed_time_filter: int = 0

    @property
    def device(self) -> SigningKey:
        return SigningKey(self.device_seed)

    def digest(self, label: str, text: str) -> str:
        """Stands for an account name or a code, which are never stored.

        The folding is rougher than the server's. A miss only costs fetching a salt again.
        """
        folded = " ".join(unicodedata.normalize("NFKC", text[:1024]).casefold().split())
        message = f"{label}:{folded}".encode(errors="surrogatepass")
        return hmac.new(self.device_seed, message, "sha256").hexdigest()[:16]

    def keep_salt(self, key: str, salt: Salt | None) -> None:
        self.salts.pop(key, None)
        if salt is not None:
            self.salts = dict([*self.salts.items(), (key, salt)][-_SALTS_KEPT:])

    def keep_ticket(self, ticket: Ticket) -> None:
        others = [held for held in self.tickets if held.subject_digest != ticket.subject_digest]
        self.tickets = [*others, ticket][-_TICKETS_KEPT:]

    def note_signed_time(self, account: str) -> None:
        self.signed_time_filter |= _filter_bits(self.digest("spelling", any_spelling(account)))

    def has_used_signed_time(self, account: str) -> bool:
        digests = (
            self.digest("spelling", any_spelling(account)),
            self.digest("signed-time", account),
        )
        return any(self.signed_time_filter & bits == bits for bits in map(_filter_bits, digests))


def _filter_bits(digest: str) -> int:
    places = struct.unpack(">4H", bytes.fromhex(digest))
    return sum({1 << place % (8 * _FILTER_BYTES) for place in places})


class Vault:
    """A damaged record may be restored yet, so it stays, and a new device begins beside it."""

    def __init__(self, storage: Storage, url: str, app: str | None) -> None:
        self._storage = storage
        self._name = hashlib.sha256(json.dumps([url, app]).encode()).hexdigest()[:32]

    def read(self) -> Record:
        if record := self._open()[2]:
            return record
        # Under the lock, two processes that start together agree on one device key.
        with self.edit() as record:
            return record

    @contextmanager
    def edit(self) -> Iterator[Record]:
        """Lock the record, and save what the block changed, even if the block then raises."""
        with self._storage.lock(self._name):
            name, before, record = self._open()
            record = record or Record(secrets.token_bytes(32))
            try:
                yield record
            finally:
                if (after := _encode(record)) != before:
                    self._storage.write(name, after)

    def _open(self, place: int = 0) -> tuple[str, str | None, Record | None]:
        """The first name that holds no damaged record, with its text and what that says."""
        name = f"{self._name}{place:02x}" if place else self._name
        try:
            text = self._storage.read(name)
            return name, text, None if text is None else _decode(text)
        except Damaged:
            if place == _MOST_PLACES:
                raise
        return self._open(place + 1)


def _encode(record: Record) -> str:
    stored = {
        "format": _FORMAT,
        "device": record.device_seed.hex(),
        "grant": record.pair and astuple(record.pair),
        "ticket": None,  # Release 0.1.0 needs the key to open the record.
        "tickets": [astuple(ticket) for ticket in record.tickets],
        "salts": {key: astuple(salt) for key, salt in record.salts.items()},
        "totp": record.totp_subject,
        "used": base64.b64encode(record.signed_time_filter.to_bytes(_FILTER_BYTES)).decode(),
    }
    return json.dumps(stored, separators=(",", ":"))


def _decode(text: str) -> Record:
    try:
        stored: dict[str, Any] = json.loads(text)
        if stored["format"] != _FORMAT:
            raise StorageError(
                f"This device's saltgate record has format {stored['format']!r}, "
                "which this release cannot read: upgrade saltgate."
            )
        return _record_of(stored)
    except (ValueError, LookupError, TypeError, AttributeError, BadRequest, struct.error):
        raise Damaged("This device's saltgate record is damaged.") from None


def _record_of(stored: dict[str, Any]) -> Record:
    tickets: list[Any] = stored.get("tickets", [])
    if stored["ticket"]:
        tickets = [[*stored["ticket"], None]]
    record = Record(
        bytes.fromhex(stored["device"]),
        stored["grant"] and TokenPair(*stored["grant"]),
        [
            Ticket(subject, code, value, cost and Cost(*cost))
            for subject, code, value, cost in tickets
        ],
        {
            key: Salt(value, cost and Cost(*cost), utc_offset)
            for key, (value, cost, utc_offset) in stored["salts"].items()
        },
        stored.get("totp"),
        int.from_bytes(base64.b64decode(stored.get("used", ""))[:_FILTER_BYTES]),
    )
    if "used" not in stored:
        # Its cached salts are all that release 0.1.0 tells of the accounts that it has used.
        for key in (key for key, salt in record.salts.items() if salt.cost):
            record.signed_time_filter |= _filter_bits(key)
    return record
