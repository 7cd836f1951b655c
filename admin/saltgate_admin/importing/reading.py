"""From a file or a pool to people: which system wrote it, and what each record says."""

import difflib
import itertools
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TextIO

from ..errors import BadRequest
from . import csv_header, csv_quoting, csv_records, dates, json_records
from .cells import Cells, Record, column_key
from .csv_header import Layout
from .problems import BadRow, LostLink, Place, is_printable
from .sources import SOURCES, cognito, details, firebase, table
from .sources.person import Context, Person, Source
from .unused import Unused

_RECORDS_TO_SEARCH = 100
_NOT_KNOWN = (
    "The file is no export that saltgate knows, and has no column for the accounts' names. "
    "Name its columns, as in --map username=login --map hash=secret."
)


@dataclass
class People:
    source: Source
    context: Context
    # From the start, at each call.
    records: Callable[[], Iterator[Record]]
    # What was concluded about the whole file, and what it cannot show.
    cautions: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[tuple[Place, Person | BadRow, list[str]]]:
        """Each with the notes on its cells."""
        for place, cells in self.records():
            if isinstance(cells, BadRow):
                yield place, cells, []
            elif person := self._read(cells):
                yield place, person, cells.notes

    def survey(self) -> Unused:
        """Read all once, so that whatever stops an import does so before it changes anything."""
        unused, orders = Unused(self.context.mapping, self.context.ignored), set()
        for place, cells in self.records():
            if isinstance(cells, BadRow) or not isinstance(person := self._read(cells), Person):
                continue
            unused.add(place, own := self.source.view(cells), person)
            texts = (own.raw(column) for column in own.used.copy())
            orders |= {dates.order_of(text) for text in texts if isinstance(text, str)} - {None}
        if len(orders) == 1 and self.context.date_order is None:
            self.context.date_order = order = orders.pop()
            self.cautions.append(f"Dates with slashes were read as {order}, as some must be.")
        self.cautions += self.source.cautions(unused.seen)
        return unused

    def _read(self, cells: Cells) -> Person | BadRow | None:
        cells.date_order = self.context.date_order
        try:
            person = self.source.read(cells, self.context)
            if person and self.source is not table.SOURCE:
                _apply_mapping(person, cells, self.source, self.context)
            if person:
                self._read_details(self.source.view(cells).aside(), person)
        except BadRow as bad:
            return bad
        return person

    def _read_details(self, cells: Cells, person: Person) -> None:
        details.read_profile(cells, person)
        with details.noting(cells, LostLink):
            self.source.read_details(cells, person, self.context)
        details.read_mapped(cells, person, self.context.details)


def of_pool(pool_id: str, profile: str | None, context: Context) -> People:
    def records() -> Iterator[Record]:
        for count, user in enumerate(cognito.users_of(pool_id, profile), 1):
            yield Place(0, count), Cells(user, typed=True)

    return People(cognito.SOURCE, context, records)


def of_file(file: TextIO, named: str | None, context: Context) -> People:
    columns: list[str] = []
    cautions: list[str] = []
    records: Callable[[], Iterator[Record]]
    if json_records.is_json(file):
        records = partial(json_records.records, file, _marks_of_a_user(context))
    else:
        layout = _layout(file, context)
        records, columns = _table_records(file, layout, context, cautions), layout.columns
    start = [record for _, record in itertools.islice(records(), _RECORDS_TO_SEARCH)]
    if not (sample := [cells for cells in start if isinstance(cells, Cells)]):
        if start:
            return People(SOURCES[named or "table"], context, records)
        raise BadRequest("The file has no users in it.")
    source = _source(sample, named, context)
    if columns:
        # With no header, the columns' names are ours, and only their source knows what they hold.
        has_header = not firebase.is_csv(sample[0])
        context.guards = table.guards_of(sample[0], context.mapping) if has_header else []
        if source is table.SOURCE:
            context.columns = table.columns_of(sample[0], context.mapping)
        keys = [column_key(column) for column in columns]
        for column in (*context.columns.values(), *(column for _, column in context.guards)):
            if keys.count(column_key(column)) > 1:
                raise BadRequest(f"Two columns are named {column}. Rename one of them.")
    _check_mapping(records, source, context, columns)
    if source.prepare:
        source.prepare(records(), context)
    return People(source, context, records, cautions)


def _table_records(
    file: TextIO, layout: Layout, context: Context, cautions: list[str]
) -> Callable[[], Iterator[Record]]:
    known = _known_columns(context)
    positions = [at for at, column in enumerate(layout.columns) if column_key(column) in known]
    quoting = context.quoting or csv_quoting.choose(file, layout, positions)
    if quoting != (context.quoting or "double"):
        cautions.append(f"The file was read with --quoting {quoting}, as its rows fit that.")
    records = partial(csv_records.records, file, layout, csv_quoting.QUOTINGS[quoting])
    columns = (*table.USUAL["id"], *table.USUAL["email"])
    if apostrophes := csv_records.has_apostrophes(records(apostrophes=False), columns):
        cautions.append(
            "The file has a ' before each text, as Auth0 writes it. That was taken off."
        )
    return partial(records, apostrophes=apostrophes)


def _marks_of_a_user(context: Context) -> set[str]:
    fields = ("account", "username", "email", "phone", "hash")
    names = (name for f in fields for name in (*table.USUAL[f], context.mapping.get(f, "")))
    # An export's wrapper may well say which user or account it was made by.
    return set(map(column_key, names)) - {"", "user", "account", "hash"}


def _known_columns(context: Context) -> set[str]:
    names = [name for source in SOURCES.values() for name in (*source.columns, *source.shares)]
    return {column_key(name) for name in (*names, *context.mapping.values())} - {""}


def _layout(file: TextIO, context: Context) -> Layout:
    if layout := csv_header.find_layout(file, _known_columns(context), firebase.columns_for):
        return layout
    file.seek(0)
    raise BadRequest(_NOT_KNOWN if file.read(1024).strip() else "The file is empty.")


def _source(sample: list[Cells], named: str | None, context: Context) -> Source:
    found = next((s for s in SOURCES.values() if _is_from(s, sample)), None)
    names_mapped = any(context.mapping.get(field) for field in table.NAME_FIELDS)
    if named is None or SOURCES[named] is table.SOURCE:
        if found is None and not names_mapped:
            raise BadRequest(_NOT_KNOWN)
        return found if found and named is None else table.SOURCE
    source = SOURCES[named]
    # Read as another system's, a row would come in without its hash, or unblocked.
    if not any(map(source.recognises, sample)):
        likeness = f" It looks like {found.title}: leave --from out." if found else ""
        raise BadRequest(f"The file is no export from {source.title}.{likeness}")
    return source


def _is_from(source: Source, sample: list[Cells]) -> bool:
    """A home-made table may have a column or two in common with some system's export."""
    alike = list(filter(source.recognises, sample))
    if any(map(source.is_certain, alike)):
        return True
    return bool(alike) and not any(table.has_more_than(cells, source) for cells in sample)


def _check_mapping(
    records: Callable[[], Iterator[Record]], source: Source, context: Context, columns: list[str]
) -> None:
    def has(name: str, column: str) -> bool:
        is_in_header = columns and "." not in column
        for _, cells in itertools.islice(records(), _RECORDS_TO_SEARCH if is_in_header else None):
            with suppress(BadRow):
                if isinstance(cells, Cells) and is_in(source.view(cells), name, column):
                    return True
        return False

    def is_in(cells: Cells, name: str, column: str) -> bool:
        if name in context.details:
            cells, column = details.holder_of(cells, column)
        return column in cells

    for name, column in (context.mapping | context.details).items():
        is_choice = source is not table.SOURCE and _is_choice_of_name(name, column)
        if column and not is_choice and not has(name, column):
            near = difflib.get_close_matches(column, list(filter(is_printable, columns)), 1)
            hint = f" Did you mean {near[0]}?" if near else ""
            raise BadRequest(f"--map {name}: the file has no column {column}.{hint}")


def _is_choice_of_name(name: str, column: str) -> bool:
    """`--map account=email` means the address, whatever the source calls it."""
    return name == "account" and column in ("username", "email", "phone")


def _apply_mapping(person: Person, cells: Cells, source: Source, context: Context) -> None:
    for name, column in context.mapping.items():
        if _is_choice_of_name(name, column):
            person.name_order = (column,)
    own = {f: c for f, c in context.mapping.items() if not _is_choice_of_name(f, c)}
    table.amend(person, source.view(cells), own, context)
