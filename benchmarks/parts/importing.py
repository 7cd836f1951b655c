"""`saltgate admin import` into DynamoDB Local, beside bare transactions of the same size."""

import io
import json
import os
import secrets
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from typing import Any
from unittest import mock

import bcrypt

from benchmarks.figures import Findings, Series, Target, number, table
from benchmarks.rig.bench import Rig
from benchmarks.rig.process import Failed
from saltgate_admin import cli
from saltgate_local.stack import Stack
from tests.support import tools

FEW, MANY, FAST = 10_000, 100_000, 1_000
_SAMPLE_ROWS = 16
# The command itself, with a last line for what only its own process can tell.
_COMMAND = """
import pathlib, re, resource, sys
from saltgate_admin.cli import main
code = main(sys.argv[1:])
peak = re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]
print(peak, sum(resource.getrusage(resource.RUSAGE_SELF)[:2]))
sys.exit(code)
"""


@dataclass(frozen=True)
class _Run:
    rows: int
    seconds: float
    cpu_seconds: float
    peak_mb: float


def run(rig: Rig) -> Findings:
    slow = bcrypt.hashpw(b"password", bcrypt.gensalt(10)).decode()
    few = _import(rig, rig.sized(FEW), slow)  # It warms Java up, too.
    actions = _one_transaction(rig, slow)
    # Half before and half after, so that a drift in the machine's speed falls on both sides.
    bare_seconds = _bare(rig, actions, rig.sized(MANY) // 2)
    many = _import(rig, rig.sized(MANY), slow)
    bare_seconds += _bare(rig, actions, rig.sized(MANY) // 2)
    fast = _import(rig, rig.sized(FAST), "0f" * 16)

    def row(title: str, one: _Run) -> list[str]:
        rate, cores = number(one.rows / one.seconds), number(one.cpu_seconds / one.seconds)
        return [f"{one.rows:,} {title}", rate, f"{number(one.peak_mb)} MB", cores]

    text = table(
        ["", "rows a second", "peak memory", "cores used"],
        row("bcrypt rows", few),
        row("bcrypt rows", many),
        [f"bare transactions of {len(actions)} items", number(many.rows / bare_seconds), "", ""],
        row("MD5 rows, wrapped in Argon2id", fast),
    )
    rate, memory = Series([bare_seconds / many.seconds]), Series([many.peak_mb / few.peak_mb])
    targets = [
        Target("import rate, to bare transactions", rate, "×", 0.5, None, more_is_better=True),
        Target(f"import memory at {many.rows:,} rows, to {few.rows:,}", memory, "×", 1.1, None),
    ]
    return Findings(text, targets)


def _prepare(rig: Rig, rows: int, text: str) -> tuple[Stack, list[str]]:
    folder = rig.folder / secrets.token_hex(4)
    stack = Stack({"Apps": "demo"}, folder, rig.dynamodb)
    with (folder / "users.csv").open("w") as file:
        file.write("id,email,verified,password_hash\n")
        file.writelines(f"{n},user{n}@example.com,true,{text}\n" for n in range(rows))
    options = ["--data", str(folder), "import", str(folder / "users.csv")]
    return stack, [*options, "--hash", "md5(password)", "--json"]


def _finish(stack: Stack) -> None:
    with stack:
        for name in stack.tables.values():
            stack.client("dynamodb").delete_table(TableName=name)


def _import(rig: Rig, rows: int, text: str) -> _Run:
    stack, arguments = _prepare(rig, rows, text)
    started = time.monotonic()
    done = subprocess.run(
        [sys.executable, "-c", _COMMAND, *arguments],
        env={**os.environ, **tools.DUMMY_AWS},
        capture_output=True,
        text=True,
    )
    seconds = time.monotonic() - started
    _finish(stack)
    lines = done.stdout.splitlines()
    if done.returncode or json.loads(lines[0])["imported"] != rows:
        raise Failed(f"The import failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    peak_kib, cpu_seconds = map(float, lines[1].split())
    return _Run(rows, seconds, cpu_seconds, peak_kib / 1024)


def _one_transaction(rig: Rig, text: str) -> list[dict[str, Any]]:
    """One that the import really sends, with each table by its logical id."""
    stack, arguments = _prepare(rig, _SAMPLE_ROWS, text)
    sent: list[list[dict[str, Any]]] = []
    stack.client("dynamodb").meta.events.register(
        "provide-client-params.dynamodb.TransactWriteItems",
        lambda params, **_: sent.append(params["TransactItems"]),
    )
    with (
        mock.patch.object(Stack, "attach", return_value=stack),
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
    ):
        cli.main(arguments)
    if len(sent) != 1:
        raise Failed(f"The import no longer puts {_SAMPLE_ROWS} rows in one transaction.")
    logical = {name: logical_id for logical_id, name in stack.tables.items()}
    return [
        {**action["Put"], "TableName": logical[action["Put"]["TableName"]]} for action in sent[0]
    ]


def _bare(rig: Rig, puts: list[dict[str, Any]], rows: int) -> float:
    """The same items and conditions under new keys, one transaction at a time as --data does."""
    stack, _ = _prepare(rig, 0, "")
    client, started = stack.client("dynamodb"), time.monotonic()
    for _turn in range(rows // _SAMPLE_ROWS):
        actions = []
        for put in puts:
            item = {**put["Item"], "pk": {"S": secrets.token_hex(16)}}
            name = stack.tables[put["TableName"]]
            actions.append({"Put": {**put, "TableName": name, "Item": item}})
        client.transact_write_items(TransactItems=actions, ClientRequestToken=secrets.token_hex(12))
    seconds = time.monotonic() - started
    _finish(stack)
    return seconds
