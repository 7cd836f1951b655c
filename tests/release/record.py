"""How recorded/ was made: by the code of release 0.1.0 (commit 37bcdaf), with this folder added.

    PYTHONPATH=.:admin:clients/python:layers/auth:local python -m tests.release.record
    node tests/release/record-javascript.mjs > tests/release/recorded/calls.ts

Never record again to make a failing test pass: people's programs rely on what the files hold.
"""

import json
import tempfile

from saltgate_local.stack import Stack
from tests.admin.console import put_secret
from tests.release import story, surface
from tests.release.recordings import FOLDER, dump_tables
from tests.support.clock import FakeClock
from tests.support.wire import new_user

SECRET = {"root": "ThisRootIsATestKeyAndProtectsNothing".ljust(64, "0")}
# That release had no plain form, so each of these is an account under its own spelling.
NAMES = ["+1 (202) 555-0143", "+61 0412 345 678", "+۹۸۹۱۲۳۴۵۶۷۸۹", "ana@bücher.example"]
NAMES += ["o’neil@example.org", "İsmail", "ışık"]
NAMES += ["+44 7911 123456", "+447911123456", "d’arcy", "d'arcy"]


def old_names():
    with Stack(clock=FakeClock()) as stack:
        put_secret(stack, SECRET)
        devices = [new_user(stack, name, app, alg=None) for app in story.APPS for name in NAMES]
        accounts = [vars(device.account) | {"session": device.session} for device in devices]
        return {"secret": SECRET, "accounts": accounts, "tables": dump_tables(stack)}


def routes(app):
    with tempfile.TemporaryDirectory() as folder:
        return [surface.exchange(one) for one in story.play(folder, app)]


def write(name, content):
    """A line for each entry of each part, so that a failure's entry is easy to find."""

    def text(value):
        return json.dumps(value, ensure_ascii=False)

    def part(value):
        if isinstance(value, list):
            return "[\n" + ",\n".join(f"  {text(item)}" for item in value) + "]"
        return "{\n" + ",\n".join(f"  {text(k)}: {text(v)}" for k, v in value.items()) + "}"

    parts = ",\n".join(f"{text(key)}: {part(value)}" for key, value in content.items())
    (FOLDER / f"{name}.json").write_text(f"{{\n{parts}\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    write("routes", {app: routes(app) for app in story.APPS})
    write("names", old_names())
    write("python", surface.python_api())
    write("commands", surface.commands())
    write("template", surface.stack_template())
