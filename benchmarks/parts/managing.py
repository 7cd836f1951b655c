"""The management API with 100,000 accounts, beside 10,000 and beside a bare scan."""

import json
import secrets
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import Any

from benchmarks.figures import Findings, Series, Target, in_turns, number, table
from benchmarks.rig import requests
from benchmarks.rig.bench import Rig
from benchmarks.rig.process import Failed, Process
from saltgate_auth.accounts import lifecycle, names
from saltgate_auth.settings.apps import App
from saltgate_auth.store import directory
from saltgate_auth.store.items import Key, Record, to_item
from saltgate_auth.store.lookups import Lookup, id_key
from saltgate_auth.store.users import user_key
from saltgate_local import gateway
from saltgate_local.stack import Stack
from tests.support import staff

FEW, MANY = 10_000, 100_000
WARM_UP, ROUNDS, A_ROUND = 20, 5, 20
_ACCOUNTS_A_BATCH = 8  # three items each, of the 25 that a batch takes
_USERS = "GET /manage/users"


class _Console:
    """A staff member, and an app full of accounts."""

    def __init__(self, stack: Stack, count: int, process: Process) -> None:
        self.stack, self.count, self.process = stack, count, process
        self._member = staff.member(stack, "viewer")
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(self._write_batch, range(0, count, _ACCOUNTS_A_BATCH)))

    def ask(self, route: str, **query: str | None) -> tuple[Any, float]:
        """The reply's data, and how many milliseconds it took."""
        sent = self._member.prepare(route, **query)
        known = self.stack.route_for("GET", route.split()[1])
        headers = gateway.Headers(sent.headers)
        event = gateway.event(
            "GET", sent.target, headers, b"", "::1", "127.0.0.1", time.time(), known
        )
        done = requests.succeed(self.process, event)
        return json.loads(done.result["body"])["data"], done.wall_ms

    def first_page(self) -> float:
        return self.ask(_USERS)[1]

    def user(self) -> float:
        return self.ask(f"{_USERS}/{secrets.randbelow(self.count):032x}")[1]

    def whole_name(self) -> float:
        return self.ask(_USERS, search=_name(secrets.randbelow(self.count)))[1]

    def part(self) -> list[float]:
        """Each page's seconds. Only the oldest account matches."""
        seconds, found, cursor = list[float](), 0, None
        while not seconds or cursor:
            data, taken = self.ask(_USERS, search=_name(0)[2:-4], cursor=cursor)
            seconds.append(taken / 1000)
            found, cursor = found + len(data["users"]), data["cursor"]
        if found != 1:
            raise Failed(f"The search found {found} accounts, not one.")
        return seconds

    def bare_scan(self) -> float:
        tables, started = self.stack.services.tables, time.perf_counter()
        scan = tables.client.get_paginator("scan").paginate(TableName=tables.names["users"])
        if sum(page["Count"] for page in scan) < self.count:
            raise Failed("The scan missed accounts.")
        return time.perf_counter() - started

    def _write_batch(self, first: int) -> None:
        tables = self.stack.services.tables
        puts: dict[str, list[Any]] = {}
        for one in range(first, min(first + _ACCOUNTS_A_BATCH, self.count)):
            for key, record in self._records(one):
                item = to_item(tables.keys, key, record, secrets.token_hex(12))
                puts.setdefault(tables.names[key.table], []).append({"PutRequest": {"Item": item}})
        if tables.client.batch_write_item(RequestItems=puts)["UnprocessedItems"]:
            raise Failed("DynamoDB Local did not take all the accounts.")

    def _records(self, one: int) -> Iterator[tuple[Key[Any], Record]]:
        keys = self.stack.services.keys
        user = lifecycle.new_user("demo", App(), _name(one), 1_700_000_000 + one)
        user.user_id, user.contact, user.verifier = f"{one:032x}", user.account, "v" * 43
        at, text = names.plain_digest(keys, "demo", user.account), directory.account_text(user)
        yield user_key(at), user
        yield id_key(keys, user.user_id), Lookup(account_keys=[at])
        entry = directory.Entry(owner_id=user.user_id, account_key=at, text=text)
        yield directory.key_of(keys, user), entry


def run(rig: Rig) -> Findings:
    with ExitStack() as opened:
        few, many = (
            _Console(
                stack := rig.new_stack(),
                rig.sized(count),
                opened.enter_context(rig.function("manage_users", stack, over_tls=False)),
            )
            for count in (FEW, MANY)
        )
        rows, targets = _at_once(rig, few, many)
        few.part()
        before, pages, after = many.bare_scan(), many.part(), many.bare_scan()
        peaks = [one.process.peak_mb() for one in (few, many)]

    scan = (before + after) / 2
    targets += [
        Target("slowest page of a search for a part", Series([max(pages)]), " s", 2, None),
        Target("the whole search, to a bare scan", Series([sum(pages) / scan]), "×", 3, None),
        Target("its memory, to ten times fewer", Series([peaks[1] / peaks[0]]), "×", 1.2, 1.0),
    ]
    head = ["", f"{few.count:,} accounts", f"{many.count:,} accounts", "ratio"]
    rows.append(["peak memory", *(f"{number(mb)} MB" for mb in peaks), targets[-1].found.show("×")])
    search = (
        f"A search for a part of a name covers {many.count:,} accounts with no profile in "
        f"{number(sum(pages))} s, and a bare scan in {number(scan)} s. "
        f"The slowest of its {len(pages)} pages takes {number(max(pages))} s."
    )
    return Findings(f"{table(head, *rows)}\n\n{search}", targets)


def _at_once(rig: Rig, few: _Console, many: _Console) -> tuple[list[list[str]], list[Target]]:
    rows, targets = [], []
    for name, ask in (
        ("the first page", _Console.first_page),
        ("a user's page", _Console.user),
        ("a search for a whole name", _Console.whole_name),
    ):
        subjects = {"few": partial(ask, few), "many": partial(ask, many)}
        in_turns(rig.sized(WARM_UP), subjects)
        rounds = [in_turns(A_ROUND, subjects) for _ in range(rig.sized(ROUNDS))]
        small, large = (Series([statistics.median(one[at]) for one in rounds]) for at in subjects)
        rows.append([name, small.show(" ms"), large.show(" ms"), (large / small).show("×")])
        measure = f"{name} at {many.count:,} accounts, to {few.count:,}"
        targets.append(Target(measure, large / small, "×", 1.2, 1.0))
    return rows, targets


def _name(one: int) -> str:
    return f"user{one:08}@example.com"
