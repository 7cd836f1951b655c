"""A request's fields, however the client and the gateway encoded them."""

import base64
import codecs
import json
import re
from contextlib import suppress
from typing import Any, NoReturn
from urllib.parse import parse_qsl

from ..constants import MAX_BODY_BYTES
from ..errors import BadRequest, TooLarge
from ..fields import Fields
from .event import Event, header

_DEEPEST = 32
_TOO_DEEP = f"The body is nested more than {_DEEPEST} deep. Send a flat JSON object."
_FORM = "application/x-www-form-urlencoded"
_CHARSET = re.compile(r";\s*charset\s*=\s*\"?([\w.:-]{1,40})", re.IGNORECASE | re.ASCII)
# Python's other codecs are not character sets (punycode), or fail in odd ways (ISO 2022).
_CHARACTER_SET = re.compile(r"ascii|utf-(8|16|32)|iso8859|cp\d|gb|big5|euc|shift_jis|koi8|mac-")
# These are merged into what is stored, and there a null removes.
_MERGED = ("profile", "metadata")
_SURROGATE = re.compile("[\ud800-\udfff]")


def read_fields(event: Event, *, forms: bool) -> Fields:
    """With `forms`, also a form or a query string, as `hmac-time` clients send them."""
    if event["requestContext"]["http"]["method"] == "GET":
        return read_query(event) if forms else {}
    content_type = (header(event, "content-type") or "").lower()
    if content_type.startswith("multipart/") and _is_multipart(event):
        raise BadRequest(
            "The body is multipart/form-data, which no route takes. Send a JSON object. "
            "In PHP, give CURLOPT_POSTFIELDS json_encode($fields), not the array."
        )
    declared = _CHARSET.search(content_type)
    charset = _known(declared[1]) if declared else "utf-8"
    text = _text(event, charset).lstrip("\ufeff").strip(" \t\r\n")
    # `curl -d` calls any body a form, so the text itself has the last word.
    if text and content_type.startswith(_FORM) and text[0] not in '{["' and "=" in text:
        if not forms:
            raise BadRequest("This route does not take a form. Send a JSON object.")
        return _from_form(text, charset)
    return _from_json(text) if text else {}


def read_query(event: Event) -> Fields:
    query = _within_limit(_as_bytes(event.get("rawQueryString", "")))
    return _from_form(query.decode(errors="surrogateescape"), "utf-8")


def _is_multipart(event: Event) -> bool:
    """JSON is read as JSON under any content type."""
    try:
        return not _text(event, "utf-8").lstrip("\ufeff \t\r\n").startswith("{")
    except BadRequest:
        return True


def _as_bytes(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


def _within_limit(raw: bytes) -> bytes:
    if len(raw) > MAX_BODY_BYTES:
        raise TooLarge
    return raw


def _known(charset: str) -> str:
    with suppress(LookupError):
        if _CHARACTER_SET.match(name := codecs.lookup(charset).name):
            return name
    raise BadRequest("Content-Type names an unknown charset. Send the body as UTF-8.")


def _text(event: Event, charset: str) -> str:
    body: str = event.get("body") or ""
    if len(body) > 2 * MAX_BODY_BYTES:
        raise TooLarge
    if event.get("isBase64Encoded"):
        try:
            raw = base64.b64decode(body)
        except ValueError:
            raise BadRequest("The body is marked as base64, but is not. Send JSON.") from None
    else:
        # The gateway has decoded it already.
        raw, charset = _as_bytes(body), "utf-8"
    # A byte-order mark, or the zero bytes of UTF-16, say more than the header does.
    marked = json.detect_encoding(_within_limit(raw))
    try:
        return raw.decode(charset if marked == "utf-8" else marked)
    except UnicodeError:
        raise _wrong_encoding() from None


def _wrong_encoding() -> BadRequest:
    return BadRequest("The request is not valid UTF-8. Encode it so, or name its charset.")


def _from_form(text: str, charset: str) -> Fields:
    try:
        pairs = parse_qsl(text, keep_blank_values=True, encoding=charset, errors="strict")
    except UnicodeError:
        raise _wrong_encoding() from None
    fields = dict(pairs)
    if len(set(pairs)) != len(fields):
        raise BadRequest("The request gives one field two values. Send each field once.")
    _check(fields, 0)
    return fields


def _from_json(text: str) -> Fields:
    try:
        value = json.loads(text, parse_float=_number, parse_constant=_refuse_constant)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise BadRequest(f"The body is not valid JSON. Look at {place}.") from None
    except RecursionError:
        raise BadRequest(_TOO_DEEP) from None
    except ValueError:
        raise BadRequest("The body has a number that is too long. Send it as a string.") from None
    _check(value, 0)
    if not isinstance(value, dict):
        raise BadRequest('The body must be a JSON object, such as {"account": "joy"}.')
    return _without_nulls(value)


def _number(text: str) -> float:
    """Some languages can write a whole number only as 3.0."""
    number = float(text)
    return int(number) if number.is_integer() else number


def _refuse_constant(name: str) -> NoReturn:
    raise BadRequest(f"The body is not valid JSON: it has {name} for a number.")


def _check(value: Any, depth: int) -> None:
    if depth > _DEEPEST:
        raise BadRequest(_TOO_DEEP)
    if isinstance(value, str) and _SURROGATE.search(value):
        raise BadRequest("The request has a lone surrogate, which is not text. Send valid Unicode.")
    if isinstance(value, dict | list):
        for inner in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(inner, depth + 1)


def _without_nulls(fields: Fields) -> Fields:
    return {
        name: _without_nulls(value) if isinstance(value, dict) and name not in _MERGED else value
        for name, value in fields.items()
        if value is not None
    }
