"""From a file or a pool to people: which system wrote it, and what each record says."""

import difflib
import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TextIO

from ..errors import BadRequest
from . import csv_records, json_records
from .cells import Cells, column_key
from .csv_records import Record
from .problems import BadRow, Place, is_printable
from .sources import SOURCES, cognito, firebase, table
from .sources.person import Context, Person, Source

_RECORDS_TO_SEARCH = 100
_NOT_KNOWN = (
    "The file is no export that saltgate knows, and has no column for the accounts' names. "
    "Name its columns, as in --map username=login --map hash=secret."
)


@dataclass
class People:
    source: Source
    context: Context
    records: Iterator[Record]

    def __iter__(self) -> Iterator[tuple[Place, Person | BadRow, list[str]]]:
        """Each with the notes on its cells."""
        for place, cells in self.records:
            if isinstance(cells, BadRow):
                yield place, cells, []
                continue
            try:
                if person := self.source.read(cells, self.context):
                    if self.source is not table.SOURCE:
                        _apply_mapping(person, cells, self.source, self.context)
                    yield place, person, cells.notes
            except BadRow as bad:
                yield place, bad, []


def of_pool(pool_id: str, profile: str | None, context: Context) -> People:
    users = enumerate(cognito.users_of(pool_id, profile), 1)
    records = ((Place(0, count), Cells(user, typed=True)) for count, user in users)
    return People(cognito.SOURCE, context, records)


def of_file(file: TextIO, named: str | None, context: Context) -> People:
    columns: list[str] = []
    records: Callable[[], Iterator[Record]]
    if json_records.is_json(file):
        marks = _marks_of_a_user(context)
        records = lambda: json_records.records(file, marks)  # noqa: E731
    else:
        layout = _layout(file, context)
        records, columns = lambda: csv_records.records(file, layout), layout.columns
    start = [record for _, record in itertools.islice(records(), _RECORDS_TO_SEARCH)]
    if not (sample := [cells for cells in start if isinstance(cells, Cells)]):
        if start:
            return People(SOURCES[named or "table"], context, records())
        raise BadRequest("The file has no users in it.")
    source = _source(sample, named, context)
    _check_mapping([_view(cells, source) for cells in sample], source, context, columns)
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
    if source.prepare:
        source.prepare((cells for _, cells in records() if isinstance(cells, Cells)), context)
    return People(source, context, records())


def _marks_of_a_user(context: Context) -> set[str]:
    fields = ("account", "username", "email", "phone", "hash")
    names = (name for f in fields for name in (*table.USUAL[f], context.mapping.get(f, "")))
    # An export's wrapper may well say which user or account it was made by.
    return set(map(column_key, names)) - {"", "user", "account", "hash"}


def _layout(file: TextIO, context: Context) -> csv_records.Layout:
    names = [name for source in SOURCES.values() for name in source.columns]
    known = {column_key(name) for name in (*names, *context.mapping.values())} - {""}
    if layout := csv_records.find_layout(file, known, firebase.columns_for):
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


def _view(cells: Cells, source: Source) -> Cells:
    return cells.inner("fields") if source is SOURCES["django"] else cells


def _check_mapping(
    sample: list[Cells], source: Source, context: Context, columns: list[str]
) -> None:
    for field, column in context.mapping.items():
        is_choice = source is not table.SOURCE and _is_choice_of_name(field, column)
        if column and not is_choice and not any(column in cells for cells in sample):
            near = difflib.get_close_matches(column, list(filter(is_printable, columns)), 1)
            hint = f" Did you mean {near[0]}?" if near else ""
            raise BadRequest(f"--map {field}: the file has no column {column}.{hint}")


def _is_choice_of_name(field: str, column: str) -> bool:
    """`--map account=email` means the address, whatever the source calls it."""
    return field == "account" and column in ("username", "email", "phone")


def _apply_mapping(person: Person, cells: Cells, source: Source, context: Context) -> None:
    for field, column in context.mapping.items():
        if _is_choice_of_name(field, column):
            person.name_order = (column,)
    own = {f: c for f, c in context.mapping.items() if not _is_choice_of_name(f, c)}
    table.amend(person, _view(cells, source), own, context)
