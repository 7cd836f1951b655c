"""Reading the recordings, and moving tables into and out of JSON."""

import base64
import io
import json
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryFile
from unittest import mock

import pytest

from saltgate_admin import cli
from tests.support.wire import all_items

FOLDER = Path(__file__).parent
RELEASES = sorted(path.name for path in FOLDER.glob("*.*.*/"))
each_release = pytest.mark.parametrize("release", RELEASES)
# The first had no settings file and no export. tests/data/format-1 holds what it stored.
each_later_release = pytest.mark.parametrize("release", RELEASES[1:])


def recorded(release, name):
    return json.loads((FOLDER / release / f"{name}.json").read_text(encoding="utf-8"))


def admin(folder, clock, *argv, typed=""):
    """What `saltgate admin` prints for a data folder. It must succeed."""
    with TemporaryFile("w+", encoding="utf-8") as stdin, mock.patch("sys.stdin", stdin):
        print(typed, file=stdin)
        stdin.seek(0)
        with redirect_stdout(io.StringIO()) as out:
            assert cli.main(["--data", str(folder), *map(str, argv)], clock) == 0, out.getvalue()
    return out.getvalue()


def dump_tables(stack):
    text = json.dumps(all_items(stack), default=lambda raw: base64.b64encode(raw).decode())
    return json.loads(text)


def load_tables(stack, tables):
    for table, items in tables.items():
        for item in items:
            sealed = {"data": {"B": base64.b64decode(item["data"]["B"])}} if "data" in item else {}
            stack.client("dynamodb").put_item(TableName=stack.tables[table], Item=item | sealed)
