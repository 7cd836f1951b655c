"""`saltgate admin import` into DynamoDB Local, beside bare transactions of the same size."""

import json
import os
import secrets
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import bcrypt
import botocore.session
from botocore.config import Config

from benchmarks.figures import Findings, Series, Target, number, table
from benchmarks.rig.bench import Rig
from benchmarks.rig.process import Failed
from saltgate_local.stack import Stack
from tests.support import tools

FEW, MANY, FAST = 10_000, 100_000, 1_000
# As the command has them for a deployed stack.
WRITERS, ROWS_A_TRANSACTION = 16, 16
_CONFIG = Config(read_timeout=20, max_pool_connections=WRITERS, parameter_validation=False)

# The command as it runs with --stack, where the events are not its work. It ends with a line of
# what only its own process can tell, and the first transaction that it sent.
_COMMAND = f"""
import argparse, json, os, pathlib, re, resource
import botocore.session
from botocore.config import Config
from saltgate_admin.importing import command
from saltgate_admin.target import Target
from saltgate_auth import aws
from saltgate_auth.services import Services

session, sent = botocore.session.Session(), []
def keep(params, **_):
    sent[:] = sent or [action["Put"] for action in params["TransactItems"]]
session.register("provide-client-params.dynamodb.TransactWriteItems", keep)
config = aws.CONFIG.merge(Config(read_timeout=20, max_pool_connections={WRITERS}))
services = Services(os.environ, lambda name: session.create_client(name, config=config))
target = Target(services, lambda: ("benchmark", lambda line: None), lambda: True, {WRITERS})
command.add_arguments(parser := argparse.ArgumentParser())
command.run(target, parser.parse_args(namespace=argparse.Namespace(app="demo", json=True)))
peak = re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]
cpu = sum(resource.getrusage(resource.RUSAGE_SELF)[:2])
print(json.dumps([int(peak) / 1024, cpu, sent], default=len))
"""


@dataclass(frozen=True)
class _Run:
    rows: int
    seconds: float
    peak_mb: float
    cpu_seconds: float
    # One transaction's actions, with each table's logical id and each sealed value's length.
    puts: list[dict[str, Any]]


def run(rig: Rig) -> Findings:
    slow = bcrypt.hashpw(b"password", bcrypt.gensalt(10)).decode()
    few = _import(rig, rig.sized(FEW), slow)  # It warms Java up, too.
    bare_before = _bare(rig, few.puts, rig.sized(MANY))
    many = _import(rig, rig.sized(MANY), slow)
    # Before and after, so that a drift in the machine's speed falls on both sides.
    bare_seconds = (bare_before + _bare(rig, few.puts, many.rows)) / 2
    fast = _import(rig, rig.sized(FAST), "0f" * 16)

    def row(title: str, one: _Run) -> list[str]:
        rate, cores = number(one.rows / one.seconds), number(one.cpu_seconds / one.seconds)
        return [f"{one.rows:,} {title}", rate, f"{number(one.peak_mb)} MB", cores]

    text = table(
        ["", "rows a second", "peak memory", "cores used"],
        row("bcrypt rows", few),
        row("bcrypt rows", many),
        [f"bare transactions of {len(few.puts)} items", number(many.rows / bare_seconds), "", ""],
        row("MD5 rows, wrapped in Argon2id", fast),
    )
    rate, memory = Series([bare_seconds / many.seconds]), Series([many.peak_mb / few.peak_mb])
    targets = [
        Target("import rate, to bare transactions", rate, "×", 0.5, None, more_is_better=True),
        Target(f"import memory at {many.rows:,} rows, to {few.rows:,}", memory, "×", 1.1, None),
    ]
    return Findings(text, targets)


def _import(rig: Rig, rows: int, text: str) -> _Run:
    stack, path = rig.new_stack(), rig.folder / "users.csv"
    with path.open("w") as file:
        file.write("id,email,verified,password_hash\n")
        file.writelines(f"{n},user{n}@example.com,true,{text}\n" for n in range(rows))
    endpoints = {
        "AWS_ENDPOINT_URL": stack.services.client("secretsmanager").meta.endpoint_url,
        "AWS_ENDPOINT_URL_DYNAMODB": rig.dynamodb,
    }
    started = time.monotonic()
    done = subprocess.run(
        [sys.executable, "-c", _COMMAND, path, "--hash", "md5(password)"],
        env={**stack.environ, **tools.DUMMY_AWS, **endpoints, "PATH": os.defpath},
        capture_output=True,
        text=True,
    )
    seconds = time.monotonic() - started
    stack.close()
    lines = done.stdout.splitlines()
    if done.returncode or json.loads(lines[0])["imported"] != rows:
        raise Failed(f"The import failed:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")
    peak_mb, cpu_seconds, puts = json.loads(lines[1])
    logical = {name: logical_id for logical_id, name in stack.tables.items()}
    puts = [{**put, "TableName": logical[put["TableName"]]} for put in puts]
    return _Run(rows, seconds, peak_mb, cpu_seconds, puts)


def _bare(rig: Rig, puts: list[dict[str, Any]], rows: int) -> float:
    """The same items and conditions under new keys, from as many threads, with no read."""
    if sum(put["TableName"] == "UsersTable" for put in puts) != ROWS_A_TRANSACTION:
        raise Failed(f"The import no longer puts {ROWS_A_TRANSACTION} rows in a transaction.")
    stack: Stack = rig.new_stack()
    client = botocore.session.Session().create_client(
        "dynamodb", "us-east-1", endpoint_url=rig.dynamodb, config=_CONFIG
    )

    def action(put: dict[str, Any]) -> dict[str, Any]:
        fresh = {"pk": {"S": secrets.token_hex(16)}, "data": {"B": bytes(put["Item"]["data"]["B"])}}
        name = stack.tables[put["TableName"]]
        return {"Put": {**put, "TableName": name, "Item": put["Item"] | fresh}}

    def write(_: int) -> None:
        client.transact_write_items(TransactItems=[action(put) for put in puts])

    transactions = rows // ROWS_A_TRANSACTION
    started = time.monotonic()
    with ThreadPoolExecutor(WRITERS) as threads:
        list(threads.map(write, range(transactions)))
    seconds = time.monotonic() - started
    stack.close()
    return seconds * rows / (transactions * ROWS_A_TRANSACTION)
