"""Runs `list --csv` on a table that makes its pages as they are asked for, and so stores nothing.

Prints the process's peak memory after 10,000 accounts and after 100,000.
"""

import io
import json
import resource
import time
from contextlib import redirect_stdout
from types import SimpleNamespace

from saltgate_admin import arguments
from saltgate_admin.target import Target
from saltgate_auth.accounts import lifecycle
from saltgate_auth.clock import Clock
from saltgate_auth.crypto.keys import Keys
from saltgate_auth.settings.apps import App
from saltgate_auth.store.items import to_item
from saltgate_auth.store.users import user_key

ACCOUNTS = 100_000


def account_items(keys, start, count):
    for number in range(start, start + count):
        user = lifecycle.new_user("demo", App(), f"user{number}@example.com", 1_800_000_000)
        user.contact, user.verifier = user.account, "v" * 43
        yield to_item(keys, user_key(f"{number:032x}"), user, "rev")


def peak():
    """Linux's `ru_maxrss` starts at that of the parent, which may be far larger than we get."""
    try:
        with open("/proc/self/status") as status:
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    except FileNotFoundError:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


class Lines(io.TextIOBase):
    count = 0

    def write(self, text):
        self.count += text.count("\n")


def main():
    keys, out, measured = Keys(lambda: json.dumps({"root": "k" * 32}), Clock()), Lines(), {}

    def scan(Limit, ExclusiveStartKey=0, **_):
        start, end = ExclusiveStartKey, ExclusiveStartKey + Limit
        if start == Limit:
            measured["linesBeforeSecondPage"] = out.count
        if start == 10_000:
            measured["peakAt10000"] = peak()
        more = {"LastEvaluatedKey": end} if end < ACCOUNTS else {}
        return {"Items": list(account_items(keys, start, Limit)), **more}

    client = SimpleNamespace(scan=scan, describe_table=lambda **_: {"Table": {"ItemCount": 0}})
    services = SimpleNamespace(
        keys=keys,
        clock=Clock(),
        tables=SimpleNamespace(client=client, names={"users": "users"}),
        app_settings=SimpleNamespace(apps=lambda _: {"demo": App()}),
    )
    options = arguments.parse(["--data", "unused", "list", "--csv"])
    with redirect_stdout(out):
        options.run(Target(services, None, None, 1), options)
    seconds = round(time.process_time(), 1)
    print(
        json.dumps({**measured, "peakAtTheEnd": peak(), "lines": out.count, "cpuSeconds": seconds})
    )


if __name__ == "__main__":
    main()
