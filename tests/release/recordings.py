"""Reading the recordings, and moving tables into and out of JSON."""

import base64
import json
from pathlib import Path

from tests.support.wire import all_items

FOLDER = Path(__file__).parent / "recorded"


def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def dump_tables(stack):
    text = json.dumps(all_items(stack), default=lambda raw: base64.b64encode(raw).decode())
    return json.loads(text)


def load_tables(stack, tables):
    for table, items in tables.items():
        for item in items:
            sealed = {"data": {"B": base64.b64decode(item["data"]["B"])}} if "data" in item else {}
            stack.client("dynamodb").put_item(TableName=stack.tables[table], Item=item | sealed)
