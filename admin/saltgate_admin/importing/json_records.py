"""The records of a JSON file, one at a time: a line each, an array, or an array in an object."""

import itertools
import json
from collections.abc import Collection, Iterator
from typing import Any, TextIO

import ijson

from . import limits
from .cells import Cells, Number, Record, column_key
from .problems import BadRow, BrokenOff, Place

_CHUNK = 1 << 16
_LISTS_OF_USERS = {"users", "Users"}
_LISTS = _LISTS_OF_USERS | {"accounts", "data", "items", "records", "results", "rows"}
_FENCE = "```"
_NO_DATA = ("#", "//", _FENCE)
# How many of a list's records wait until it shows whether their parent is itself a user.
_MOST_HELD = 20
_BROKEN = "the JSON is broken or cut off here, so nothing after it could be read"

_NESTING = {"start_map": 1, "start_array": 1, "end_map": -1, "end_array": -1}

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
    number = _skip_comments(file)
    first, second = file.readline(_CHUNK).strip(), file.readline(_CHUNK)
    if not first.startswith("{") or first.endswith(("[", "{", ",")):
        return False
    # A broken first line must not hide the rest.
    record = _object(first, number) or (_object(second, number + 1) if second[:1] == "{" else None)
    if record is None:
        return False
    return _is_user(record, marks) or not any(isinstance(record.get(key), list) for key in _LISTS)


def _object(line: str, number: int) -> dict[str, Any] | None:
    try:
        value = json.loads(line.strip().lstrip("\ufeff").removesuffix(","), parse_float=Number)
    except ValueError:
        return None
    except RecursionError:
        raise limits.too_deep(number) from None
    if limits.is_too_deep(value):
        raise limits.too_deep(number)
    return value if isinstance(value, dict) else None


def _by_line(file: TextIO) -> Iterator[Record]:
    for number, line in limits.lines(file, _skip_comments(file)):
        if line.strip() and not line.startswith(_NO_DATA):
            record = _object(line, number)
            bad = BadRow("it is not one JSON object")
            yield Place(number), bad if record is None else Cells(record, typed=True)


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
        yield Place(broken.line), BrokenOff(_BROKEN)


def _events(file: TextIO) -> Iterator[Event]:
    """ijson counts no lines, so it gets one at a time."""
    number = _skip_comments(file)
    found = ijson.sendable_list()
    parser = ijson.basic_parse_coro(found, multiple_values=True, allow_comments=True)
    going, depth, unanswered = True, 0, 0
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
        # The parser reads an unfinished string again with each chunk.
        unanswered = 0 if found else unanswered + len(text)
        if unanswered > limits.ROW_CHARACTERS:
            raise limits.too_long(number)
        for kind, value in found:
            if (depth := depth + _NESTING.get(kind, 0)) > limits.DEPTH:
                raise limits.too_deep(number)
            yield number, kind, value
        if broken:
            raise _Broken(number)
        found.clear()
        number += text.endswith(("\n", "\r"))


def _walk(
    first: Event, events: Iterator[Event], depth: int, marks: Collection[str]
) -> Iterator[tuple[int, Any]]:
    """The records in the value that starts with `first`."""
    line, kind, value = first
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
    has_list, count, room = False, 0, limits.ROW_CHARACTERS
    try:
        while (event := next(events))[1] != "end_map":
            key, start = event[2], next(events)
            is_list = start[1] == "start_array" and key in (_LISTS_OF_USERS if depth else _LISTS)
            if not is_list or _is_user(record, marks):
                # What wraps the users is no row: a realm's settings may be of any size.
                wraps = (has_list or not depth or "realm" in record) and not _is_user(record, marks)
                value, room = _value(start, events, room - len(key) - 2, skip=wraps)
                if room >= 0:
                    record[key] = value
                elif not wraps:
                    raise limits.too_long(line)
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
    if has_list and not _is_user(record, marks):
        yield from held
    elif room < 0:
        raise limits.too_long(line)
    else:
        yield line, record


def _value(first: Event, events: Iterator[Event], room: int, *, skip: bool) -> tuple[Any, int]:
    """The value, and the room that is left. With `skip`, it reads on to the end of a larger one."""
    builder, depth = ijson.ObjectBuilder(), 0
    for _, kind, value in itertools.chain([first], events):
        room -= len(value) + 2 if isinstance(value, str) else 2
        if room >= 0:
            builder.event(kind, value)
        if not (depth := depth + _NESTING.get(kind, 0)) or (room < 0 and not skip):
            break
    return builder.value if room >= 0 else None, room
