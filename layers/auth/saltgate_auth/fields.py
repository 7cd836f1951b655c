"""Requests and replies as typed values, with errors that name the field."""

import re
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import msgspec

from .errors import BadRequest

Fields = dict[str, Any]

_TYPE_WORDS = {
    "array": "a list",
    "bool": "true or false",
    "float": "a fraction",
    "int": "a whole number",
    "object": "an object",
    "str": "a string",
}


class Body(msgspec.Struct, rename="camel", kw_only=True):
    """What a route reads from a request. Other fields are ignored."""


class Strict(Body, forbid_unknown_fields=True):
    """Other fields are refused, since a change that is misspelled must not seem made."""


class Reply(msgspec.Struct, rename="camel", kw_only=True, omit_defaults=True):
    """A reply's `data`. A field with a default is sent only when it has another value."""


B = TypeVar("B", bound=Body)
R = TypeVar("R", bound=Reply)
T = TypeVar("T")


def extended(reply: Reply, shape: type[R], **more: Any) -> R:
    """`reply`, as a subclass with further fields."""
    return shape(**msgspec.structs.asdict(reply) | more)


def about(description: str, **schema: Any) -> msgspec.Meta:
    """Words and limits for the OpenAPI file. The flow enforces the limits, with better errors."""
    return msgspec.Meta(description=description, extra_json_schema=schema or None)


Cursor = Annotated[str | None, about("From the page before.")]


def given(value: T | None, field: str) -> T:
    """For a field that only some requests to its route need."""
    if value is None:
        raise missing(field)
    return value


def missing(field: str) -> BadRequest:
    return BadRequest(f"{field} is missing. Add it to the request.")


def parse(fields: Fields, shape: type[B]) -> B:
    try:
        return msgspec.convert(fields, shape)
    except msgspec.ValidationError as error:
        raise _in_words(str(error), shape) from None


def _in_words(complaint: str, shape: type[Body]) -> BadRequest:
    cause, _, place = complaint.partition(" - at `$.")
    field = place.rstrip("`")
    if absent := re.fullmatch(r"Object missing required field `(\w+)`", cause):
        return missing(f"{field}.{absent[1]}".lstrip("."))
    if cause.startswith("Object contains unknown field"):
        known = ", ".join(shape.__struct_encode_fields__)
        advice = f"The request has a field that this route does not take. It takes {known}."
        return BadRequest(advice, reason="unknownField")
    if types := re.fullmatch(r"Expected `(\w+)[^`]*`, got `(\w+)`", cause):
        wanted, sent = (_TYPE_WORDS.get(name, name) for name in types.groups())
        return BadRequest(f"{field} must be {wanted}, not {sent}.")
    if choices := _choices(shape, field):
        return BadRequest(f"{field} must be {' or '.join(choices)}.")
    # Other complaints may quote the value, which may be a secret.
    return BadRequest(f"{field} has a value that this route does not take.")


def _choices(shape: type[Body], field: str) -> list[str]:
    def literals(annotation: Any) -> list[str]:
        if get_origin(annotation) is Literal:
            return list(get_args(annotation))
        return [choice for inner in get_args(annotation) for choice in literals(inner)]

    named = (one for one in msgspec.structs.fields(shape) if one.encode_name == field)
    return [choice for one in named for choice in literals(one.type)]
