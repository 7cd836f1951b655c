"""How a record lies in a table: its key, format, revision and expiry, and the rest sealed."""

import secrets
from typing import Any, Generic, TypeVar

import msgspec

from ..crypto.keys import Keys
from ..errors import Outage

FORMATS = ("1", "2", "3")
Item = dict[str, dict[str, Any]]

_UNKNOWN = "~unknown"


class Stored(msgspec.Struct, kw_only=True, omit_defaults=True):
    """Field names are the stored format: add fields with defaults, and never rename one."""

    # What a later release stored here. It is written back as it was read.
    unknown: dict[str, Any] = msgspec.field(default_factory=dict, name=_UNKNOWN)


class Record(Stored, kw_only=True):
    expires: int | None = None

    @property
    def format(self) -> str:
        """The oldest format whose code does this record no harm."""
        return "1"


R = TypeVar("R", bound=Record)


class Key(msgspec.Struct, Generic[R], frozen=True):
    shape: type[R]
    table: str
    pk: str
    sk: str | None = None

    def attributes(self) -> Item:
        if self.sk is None:
            return {"pk": {"S": self.pk}}
        return {"pk": {"S": self.pk}, "sk": {"S": self.sk}}

    def place(self, format: str = "1") -> bytes:
        """What the item is sealed to. The table's logical name lets a restored table open."""
        return f"{format}/{self.table}/{self.pk}/{self.sk or ''}".encode()


def new_stamp() -> str:
    """A value to copy into dependent records. Replacing it voids them all in one write."""
    return secrets.token_hex(8)


def bare_item(key: Key[Any], rev: str, expires: int | None, format: str = "1") -> Item:
    item = {**key.attributes(), "format": {"N": format}, "rev": {"S": rev}}
    if expires is not None:
        item["expires"] = {"N": str(expires)}
    return item


def to_item(keys: Keys, key: Key[R], record: R, rev: str) -> Item:
    plain = msgspec.json.encode(_with_unknown(msgspec.to_builtins(record)))
    sealed = keys.seal(plain, key.place(record.format))
    return {**bare_item(key, rev, record.expires, record.format), "data": {"B": sealed}}


def to_record(keys: Keys, key: Key[R], item: Item, now: float) -> R | None:
    """None once it has expired, since TTL may leave it there for days."""
    fields = msgspec.json.decode(unseal(keys, key, item))
    try:
        record = msgspec.convert(fields, key.shape)
    except msgspec.ValidationError:
        raise Outage("UnknownItemFormat") from None
    _keep_unknown(record, fields)
    return record if record.expires is None or now < record.expires else None


def unseal(keys: Keys, key: Key[Any], item: Item) -> bytes:
    format = item.get("format", {}).get("N")
    if format not in FORMATS:
        raise Outage("UnknownItemFormat")
    return keys.unseal(item.get("data", {}).get("B", b""), key.place(format))


def _keep_unknown(value: Any, stored: Any) -> None:
    if isinstance(value, list):
        for part, stored_part in zip(value, stored, strict=True):
            _keep_unknown(part, stored_part)
    elif isinstance(value, Stored):
        known = dict(zip(value.__struct_encode_fields__, value.__struct_fields__, strict=True))
        for name, stored_part in stored.items():
            if name not in known:
                value.unknown[name] = stored_part
            elif isinstance(stored_part, list | dict):
                _keep_unknown(getattr(value, known[name]), stored_part)


def _with_unknown(value: Any) -> Any:
    if isinstance(value, list):
        return [_with_unknown(part) for part in value]
    if isinstance(value, dict):
        known = {name: _with_unknown(part) for name, part in value.items() if name != _UNKNOWN}
        return value.get(_UNKNOWN, {}) | known
    return value
