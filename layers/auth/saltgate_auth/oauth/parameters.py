"""OAuth's parameters, in a query string or a form (RFC 6749 §3.1)."""

from typing import TypeVar
from urllib.parse import parse_qsl, quote, urlencode

import msgspec

from .errors import InvalidRequest


class Parameters(msgspec.Struct, kw_only=True):
    """Every field is text. An empty one counts as left out, and unknown ones are ignored."""


P = TypeVar("P", bound=Parameters)


def parse(text: str, shape: type[P]) -> P:
    try:
        pairs = parse_qsl(text, errors="strict")
    except UnicodeError:
        raise InvalidRequest("The parameters are not valid UTF-8. Encode them so.") from None
    known: dict[str, str] = {}
    for name, value in pairs:
        if name == "resource" and known.get(name, value) != value:
            # RFC 8707 allows several. Together they name no API, and an app with none ignores them.
            known[name] = value = f"{known[name]} {value}"
        # Some libraries repeat client_id. Two values could be read two ways, so those are refused.
        if name in shape.__struct_fields__ and known.setdefault(name, value) != value:
            raise InvalidRequest(f"{name} has two values. Send it once.")
    return shape(**known)


def require(name: str, value: str | None) -> str:
    if value is None:
        raise InvalidRequest(f"{name} is missing. Add it to the request.")
    return value


def words(text: str | None) -> list[str]:
    """The entries of a list, each once. Some libraries put commas between them."""
    return list(dict.fromkeys((text or "").replace(",", " ").split()))


def encode(**parameters: str | None) -> str:
    # %20, because mobile URL parsers leave a plus sign as it is.
    present = {name: value for name, value in parameters.items() if value is not None}
    return urlencode(present, quote_via=quote)


def added_to(url: str, **parameters: str | None) -> str:
    query = encode(**parameters)
    return f"{url}{'&' if '?' in url else '?'}{query}" if query else url
