"""The records of a JSON file, one at a time: a line each, an array, or an array in an object."""

import json
from collections.abc import Collection, Iterator
from typing import Any, TextIO

import ijson

from .cells import Cells, column_key
from .csv_records import Record
from .problems import BadRow, Place

_CHUNK = 1 << 16
_LONGEST_LINE = 1 << 20
_LISTS_OF_USERS = {"users", "Users"}
_LISTS = _LISTS_OF_USERS | {"accounts", "data", "items", "records", "results", "rows"}
_FENCE = "```"
_NO_DATA = ("#", "//", _FENCE)
_DEEPEST = 100
# How many of a list's records wait until it shows whether their parent is itself a user.
_MOST_HELD = 20
_BROKEN = "the JSON is broken or cut off here, so nothing after it could be read"

Event = tuple[int, str, Any]


class _Broken(Exception):
    def __init__(self, line: int) -> None:
        self.line = line


def is_json(file: TextIO) -> bool:
    _skip_comments(file)
    start = "".join(file.read(_CHUNK).split())
    return start.startswith(("{", "[{", "[]"))


def records(file: TextIO, marks: Collection[str]) -> Iterator[Record]:
    """An object that has one of the columns `marks` is a user, whatever lists it holds."""
    return _by_line(file) if _has_a_record_a_line(file, marks) else _by_event(file, marks)


def _is_user(record: dict[str, Any], marks: Collection[str]) -> bool:
    return any(column_key(key) in marks and isinstance(v, str) for key, v in record.items())


def _skip_comments(file: TextIO) -> int:
    """Go to the first line that is neither empty nor a comment, and give its number."""
    file.seek(0)
    number = 1
    while True:
        start, line = file.tell(), file.readline(_CHUNK)
        if not line or (line.strip() and not line.lstrip().startswith(_NO_DATA)):
            file.seek(start)
            return number
        number += 1


def _has_a_record_a_line(file: TextIO, marks: Collection[str]) -> bool:
    _skip_comments(file)
    first, second = file.readline(_CHUNK).strip(), file.readline(_CHUNK)
    if not first.startswith("{") or first.endswith(("[", "{", ",")):
        return False
    # A broken first line must not hide the rest.
    record = _object(first) or (_object(second) if second.startswith("{") else None)
    if record is None:
        return False
    return _is_user(record, marks) or not any(isinstance(record.get(key), list) for key in _LISTS)


def _object(line: str) -> dict[str, Any] | None:
    try:
        value = json.loads(line.strip().lstrip("\ufeff").removesuffix(","), parse_float=str)
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def _by_line(file: TextIO) -> Iterator[Record]:
    number = _skip_comments(file)
    while line := file.readline(_LONGEST_LINE):
        if line.strip() and not line.startswith(_NO_DATA):
            record = _object(line)
            bad = BadRow("it is not one JSON object")
            yield Place(number), bad if record is None else Cells(record, typed=True)
        number += line.endswith(("\n", "\r"))


def _by_event(file: TextIO, marks: Collection[str]) -> Iterator[Record]:
    events, count = _events(file), 0
    try:
        for event in events:
            for line, record in _walk(event, events, 0, marks):
                count += 1
                if isinstance(record, dict):
                    yield Place(line, count), Cells(record, typed=True)
                else:
                    yield Place(line, count), BadRow("it is not a JSON object")
    except _Broken as broken:
        yield Place(broken.line), BadRow(_BROKEN)


def _events(file: TextIO) -> Iterator[Event]:
    """ijson counts no lines, so it gets one at a time."""
    number = _skip_comments(file)
    found = ijson.sendable_list()
    parser = ijson.basic_parse_coro(found, multiple_values=True, allow_comments=True)
    going = True
    while going:
        text = file.readline(_CHUNK)
        text = "\n" if text.startswith(_FENCE) and len(text) < 16 else text
        broken = False
        try:
            if going := bool(text):
                # A byte that is not UTF-8 spoils only its own value.
                parser.send(text.encode(errors="surrogateescape").decode(errors="replace").encode())
            else:
                parser.close()
        except (ijson.JSONError, ValueError, ArithmeticError):
            broken = True
        yield from ((number, kind, value) for kind, value in found)
        if broken:
            raise _Broken(number)
        found.clear()
        number += text.endswith(("\n", "\r"))


def _walk(
    first: Event, events: Iterator[Event], depth: int, marks: Collection[str]
) -> Iterator[tuple[int, Any]]:
    """The records in the value that starts with `first`."""
    line, kind, value = first
    if depth > _DEEPEST:
        raise _Broken(line)
    if kind == "start_array":
        while (event := next(events))[1] != "end_array":
            yield from _walk(event, events, depth + 1, marks)
    elif kind == "start_map":
        yield from _walk_object(line, events, depth, marks)
    else:
        yield line, value


def _walk_object(
    line: int, events: Iterator[Event], depth: int, marks: Collection[str]
) -> Iterator[tuple[int, Any]]:
    """Either the object is a user, or the records in its list are."""
    record: dict[str, Any] = {}
    held: list[tuple[int, Any]] = []
    has_list, count = False, 0
    try:
        while (event := next(events))[1] != "end_map":
            key, start = event[2], next(events)
            is_list = start[1] == "start_array" and key in (_LISTS_OF_USERS if depth else _LISTS)
            if not is_list or _is_user(record, marks):
                record[key] = _value(start, events)
                continue
            has_list = True
            for inner in _walk(start, events, depth + 1, marks):
                held.append(inner)
                if (count := count + 1) > _MOST_HELD:
                    yield from held
                    held.clear()
    except _Broken:
        yield from held
        raise
    yield from [(line, record)] if not has_list or _is_user(record, marks) else held


def _value(first: Event, events: Iterator[Event]) -> Any:
    _, kind, value = first
    if not kind.startswith("start_"):
        return value
    builder, depth = ijson.ObjectBuilder(), 0
    while True:
        builder.event(kind, value)
        depth += kind.startswith("start_") - kind.startswith("end_")
        if not depth:
            return builder.value
        _, kind, value = next(events)
