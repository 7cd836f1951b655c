"""`list`: each page of accounts is printed as it is read, and then forgotten."""

import codecs
import csv
import io
import json
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from datetime import UTC, datetime
from typing import Any

from saltgate.cli.output import date, note
from saltgate.text import printable
from saltgate_auth import spelling
from saltgate_auth.errors import ApiError
from saltgate_auth.store.users import User

from .. import scans
from ..errors import AdminError, DamagedData, as_json, from_layer
from ..target import Target
from .find import NO_NAME, identity, password_state

Row = dict[str, Any]

_COLUMNS = (
    *("userId", "account", "bundleId", "contact", "roles"),
    *("createdAt", "disabled", "password", "factors"),
)
_STATES = {"set": "enabled", "none": "no password", "not moved": "not moved"}
# Where a cell could begin: a spreadsheet may be set to split at semicolons, quotes or not.
_FORMULA = re.compile(r"(^|;)(?=[\s\"]*[-=+@＝＋－＠])")


def list_(target: Target, options: Namespace) -> int:
    """List accounts, as they are read."""
    with closing(_rows(target, options)) as rows:
        if options.json:
            return _print_json(rows)
        if options.csv:
            _print_csv(rows)
        else:
            _print_text(rows, max(map(len, ["APP", *target.apps()])))
    return 0


def _rows(target: Target, options: Namespace) -> Generator[Row, None, None]:
    apps, damaged, listed = target.apps(), scans.Damaged(), 0
    has_accounts = False
    mentions = _search(options.search or "")
    # A bar would be drawn across the rows.
    doing = None if sys.stdout.isatty() else "Listing"
    with closing(scans.users(target, doing, damaged)) as pages:
        for page in pages:
            for _, user in page:
                has_accounts |= user.bundle_id == options.app
                password = password_state(user, apps.get(user.bundle_id))
                if (
                    options.app in (None, user.bundle_id)
                    and all(role in user.roles for role in options.role)
                    and (password == "not moved" or not options.not_moved)
                    and (options.search is None or mentions(user))
                ):
                    listed += 1
                    yield _row(user, password)
            sys.stdout.flush()
    if options.app and not has_accounts:
        target.app(options.app)
    if damaged.count:
        raise DamagedData(f"The list leaves some out. {damaged}")
    note(f"Accounts listed: {listed:,}.")


def _search(typed: str) -> Callable[[User], bool]:
    def plain(text: str) -> str:
        return spelling.plain(spelling.fold(text))

    wanted = {spelling.fold(typed), plain(typed)}
    if re.fullmatch(r"[\d ()+./-]*\d[\d ()+./-]*", typed):  # part of a phone number
        wanted.add(re.sub(r"[^\d+]", "", spelling.as_dialled(typed)))

    def mentions(user: User) -> bool:
        name = spelling.fold(user.account)
        texts = (name, spelling.plain(name), (user.contact or "").lower())
        return typed == user.user_id or any(part in text for part in wanted for text in texts)

    return mentions


def _row(user: User, password: str) -> Row:
    return {
        **identity(user),
        "contact": user.contact,
        "roles": user.roles,
        "createdAt": user.created_at,
        "disabled": user.disabled,
        "password": password,
        "factors": len(user.passkeys) + bool(user.totp),
    }


def _print_text(rows: Iterator[Row], app_width: int) -> None:
    def line(user_id: str, app: str, since: str, state: str, rest: str) -> None:
        print(printable(f"{user_id:32}  {app:{app_width}}  {since:16}  {state:11}  {rest}"))

    line("USER ID", "APP", "SINCE", "STATE", "ACCOUNT <CONTACT> [ROLES]")
    for row in rows:
        state = "disabled" if row["disabled"] else _STATES[row["password"]]
        rest = row["account"] or NO_NAME
        rest += f" <{row['contact']}>" if row["contact"] else ""
        rest += f" [{','.join(row['roles'])}]" if row["roles"] else ""
        line(row["userId"], row["bundleId"], date(row["createdAt"]), state, rest)


def _print_csv(rows: Iterator[Row]) -> None:
    out = sys.stdout
    if isinstance(out, io.TextIOWrapper) and codecs.lookup(out.encoding).name != "utf-8":
        out.reconfigure(encoding="utf-8")
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(_COLUMNS)
    for row in rows:
        cells = row | {
            "contact": row["contact"] or "",
            "roles": ",".join(row["roles"]),
            "createdAt": f"{datetime.fromtimestamp(row['createdAt'], UTC):%Y-%m-%dT%H:%M:%SZ}",
            "disabled": str(row["disabled"]).lower(),
        }
        writer.writerow(_FORMULA.sub(r"\1'", printable(str(cells[name]))) for name in _COLUMNS)


def _print_json(rows: Iterator[Row]) -> int:
    """One object, as from every command. A failure on the way adds its fields after the list."""
    print('{"accounts": [', end="")
    try:
        for number, row in enumerate(rows):
            print(", " * bool(number) + json.dumps(row), end="")
    except (AdminError, ApiError) as failure:
        error = from_layer(failure) if isinstance(failure, ApiError) else failure
        print("], " + json.dumps(as_json(error)).removeprefix("{"))
        return error.exit_code
    print("]}")
    return 0
