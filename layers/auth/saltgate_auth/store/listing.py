"""The queries over one account's items: listing its sessions, and tidying what was revoked."""

import itertools
from collections.abc import Callable, Iterator
from functools import partial

import msgspec

from ..clock import Deadline
from . import events, tokens, transient
from .items import Key, R, Record, to_record
from .tables import Tables
from .tokens import Session, session_key
from .transaction import Transaction, transact
from .users import User, user_key

# So that a request takes no longer however many sessions an account has had.
MOST_PAGES = 5
_TOLD_AT_ONCE = 25


class Sessions(msgspec.Struct):
    # Newest first.
    live: list[Session] = []
    # Whether the search gave up with older items unread.
    cut_short: bool = False


def sessions(
    tables: Tables, account_key: str, user: User, deadline: Deadline, most: int
) -> Sessions:
    found = Sessions()
    pages = _pages(tables, tokens.TABLE, account_key, session_key, deadline)
    for number, (page, more) in enumerate(pages, 1):
        found.live += [session for _, session in page if session and session.is_live(user)]
        if not more or len(found.live) >= most:
            break
        oldest = page[-1][1] if page else None
        if oldest and oldest.stamp != user.session_stamp:
            # All sessions were ended after this one began, so of the older ones only one may live.
            found.live += _spared(tables, account_key, user, oldest.session_id, deadline)
            break
        if number == MOST_PAGES:
            found.cut_short = True
            break
    found.live = found.live[:most]
    return found


def tidy_sessions(
    tables: Tables, account_key: str, deadline: Deadline, most_pages: int | None = None
) -> None:
    _tidy(tables, tokens.TABLE, account_key, session_key, Session.is_live, deadline, most_pages)


def tidy_codes(tables: Tables, account_key: str, deadline: Deadline) -> None:
    def is_live(record: transient.Voidable, user: User) -> bool:
        return record.stamp == user.code_stamp

    _tidy(tables, transient.TABLE, account_key, transient.voidable_key, is_live, deadline, None)


def discard_all(tables: Tables, table: str, pk: str, deadline: Deadline, *prefixes: str) -> None:
    """Delete a partition's items without opening them: all, or those whose sort keys start so."""
    for items, _ in tables.pages(table, pk, deadline):
        found = (item["sk"]["S"] for item in items)
        keys = [Key(Record, table, pk, sk) for sk in found if sk.startswith(prefixes or "")]
        tables.discard(keys, deadline)


def _spared(
    tables: Tables, account_key: str, user: User, below: str, deadline: Deadline
) -> list[Session]:
    if user.spared_session is None or user.spared_session >= below:
        return []
    key = session_key(account_key, user.spared_session)
    session = transact(tables, lambda tx: tx.get(key), deadline)
    return [session] if session and session.is_live(user) else []


def _pages(
    tables: Tables,
    table: str,
    account_key: str,
    key_of: Callable[[str, str], Key[R] | None],
    deadline: Deadline,
) -> Iterator[tuple[list[tuple[Key[R], R | None]], bool]]:
    for items, more in tables.pages(table, account_key, deadline):
        keyed = ((key_of(account_key, item["sk"]["S"]), item) for item in items)
        now = tables.clock.now()
        yield [(key, to_record(tables.keys, key, item, now)) for key, item in keyed if key], more


def _tidy(
    tables: Tables,
    table: str,
    account_key: str,
    key_of: Callable[[str, str], Key[R] | None],
    is_live: Callable[[R, User], bool],
    deadline: Deadline,
    most_pages: int | None,
) -> None:
    for page, _ in itertools.islice(
        _pages(tables, table, account_key, key_of, deadline), most_pages
    ):
        if page:
            # Read after the page: an older copy would take the newest sessions for dead ones.
            user = transact(tables, lambda tx: tx.get(user_key(account_key)), deadline)
            dead = {key: one for key, one in page if not (user and one and is_live(one, user))}
            # First, so that after a failure the next tidying tells them.
            to_tell: list[Session] = [
                one for one in dead.values() if isinstance(one, Session) and one.backchannel
            ]
            for first in range(0, len(to_tell), _TOLD_AT_ONCE):
                transact(tables, partial(_tell, to_tell[first : first + _TOLD_AT_ONCE]), deadline)
            tables.discard(list(dead), deadline)


def _tell(ended: list[Session], tx: Transaction) -> None:
    for session in ended:
        events.session_ended(tx, session)
