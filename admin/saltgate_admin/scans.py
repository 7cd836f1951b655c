"""Going through whole tables, which no request ever does."""

from collections.abc import Callable, Generator
from contextlib import closing, nullcontext
from dataclasses import dataclass, field
from typing import Any

from saltgate_auth import aws
from saltgate_auth.errors import Outage
from saltgate_auth.store.items import FORMATS, Item, Key, Record, to_record
from saltgate_auth.store.users import User, user_key

from .errors import DOES_NOT_OPEN, LATER_FORMAT
from .progress import bar
from .target import Target

PAGE_ITEMS = 500
# An on-demand table throttles a sudden load for a while. Requests need it more than we do.
_PAUSE_SECONDS = (1, 2, 4, 8, 15, 30)
_NAMED_ITEMS = 10


@dataclass
class Damaged:
    """The items that did not open."""

    count: int = 0
    first: list[str] = field(default_factory=list)

    def add(self, key: Key[Any]) -> None:
        self.count += 1
        if len(self.first) < _NAMED_ITEMS:
            self.first.append("/".join(filter(None, (key.table, key.pk, key.sk))))

    def __str__(self) -> str:
        more = ", ..." * (self.count > len(self.first))
        return f"Items that do not open: {self.count:,} ({', '.join(self.first)}{more})."


def patiently(target: Target, operation: Callable[..., Any], **parameters: Any) -> Any:
    """Make a call that does no harm if it happens twice, and sit out a short outage."""
    pauses = iter(_PAUSE_SECONDS)
    while True:
        try:
            return operation(**parameters)
        except aws.FAILURES as error:
            if not aws.worth_retrying(error) or (pause := next(pauses, None)) is None:
                raise Outage(aws.code_of(error)) from None
            target.services.clock.sleep(pause)


def sealed_items(
    target: Target, table: str, doing: str | None, after: str | None = None
) -> Generator[list[Item], None, None]:
    """A page at a time, under a progress bar. Used proofs and tallies have nothing sealed."""
    tables = target.services.tables
    name = tables.names[table]
    estimate = patiently(target, tables.client.describe_table, TableName=name)["Table"]["ItemCount"]
    scan: dict[str, Any] = {"TableName": name, "ConsistentRead": True, "Limit": PAGE_ITEMS}
    if after:
        scan["ExclusiveStartKey"] = {"pk": {"S": after}}
    with bar(f"{doing} {table}", estimate, "items") if doing else nullcontext() as advance:
        while True:
            reply = patiently(target, tables.client.scan, **scan)
            if any(item.get("format", {}).get("N") not in FORMATS for item in reply["Items"]):
                raise Outage(LATER_FORMAT)
            page = [item for item in reply["Items"] if "data" in item]
            yield page
            if advance:
                advance(len(page))
            if "LastEvaluatedKey" not in reply:
                return
            scan["ExclusiveStartKey"] = reply["LastEvaluatedKey"]


def users(
    target: Target, doing: str | None, damaged: Damaged, after: str | None = None
) -> Generator[list[tuple[str, User]], None, None]:
    """Each page's accounts with their keys. One that does not open stops no other."""
    services = target.services
    with closing(sealed_items(target, "users", doing, after)) as pages:
        for items in pages:
            page, now = [], services.clock.now()
            for item in items:
                key = user_key(item["pk"]["S"])
                try:
                    if user := to_record(services.keys, key, item, now):
                        page.append((key.pk, user))
                except Outage as outage:
                    if outage.cause != DOES_NOT_OPEN:
                        raise
                    damaged.add(key)
            yield page


def key_of(table: str, item: Item) -> Key[Record]:
    return Key(Record, table, item["pk"]["S"], item.get("sk", {}).get("S"))
