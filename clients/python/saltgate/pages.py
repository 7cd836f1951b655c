"""Lists that come a page at a time."""

from collections.abc import Callable, Iterator

from .errors import ProtocolError
from .replies import Data


def pages(fetch: Callable[[str | None], Data]) -> Iterator[Data]:
    """A page may be empty and still have a cursor, so only the lack of one ends the list."""
    cursor = None
    while True:
        yield (page := fetch(cursor))
        last, cursor = cursor, page.optional("cursor", str)
        if not cursor:
            return
        if cursor == last:
            raise ProtocolError("The server gives the same page again and again.")
