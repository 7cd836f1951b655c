"""A pytest plugin that records which AWS calls each function makes.

    pytest --aws-calls=FOLDER tests/server

Each process leaves a file in FOLDER, which tests/heavy/test_permissions.py compares with the
template. A call is (function, IAM action, the resource's logical id or kind). In Salts, the
check value and the look-ups count as resources of their own, as IAM can tell them by their keys.
"""

import json
import os
from contextlib import ExitStack, contextmanager
from contextvars import ContextVar
from email.utils import parseaddr
from pathlib import Path
from unittest import mock

from botocore import UNSIGNED
from botocore.client import BaseClient

from saltgate_local.stack import Stack

# IAM knows no transactions: each of their actions needs the permission of the plain call.
IN_A_TRANSACTION = {
    "ConditionCheck": "ConditionCheckItem",
    "Delete": "DeleteItem",
    "Get": "GetItem",
    "Put": "PutItem",
    "Update": "UpdateItem",
}

_running = ContextVar("running", default=None)


def pytest_addoption(parser):
    parser.addoption("--aws-calls", metavar="FOLDER", help="record each function's AWS calls there")


def pytest_configure(config):
    if folder := config.getoption("--aws-calls"):
        Path(folder).mkdir(parents=True, exist_ok=True)
        until_the_end = ExitStack()
        calls = until_the_end.enter_context(recording())
        file = Path(folder, f"{os.getpid()}.json")
        until_the_end.callback(lambda: file.write_text(json.dumps(sorted(calls))))
        config.add_cleanup(until_the_end.close)


def recorded_in(folder):
    files = Path(folder).glob("*.json")
    return {tuple(call) for file in files for call in json.loads(file.read_text())}


@contextmanager
def recording():
    """Yields the set of calls that handlers make, and none that a test makes itself."""
    calls = set()
    real_invoke, real_call = Stack.invoke, BaseClient._make_api_call

    def invoke(stack, function_dir, event):
        outer = _running.set((stack, function_dir))
        try:
            return real_invoke(stack, function_dir, event)
        finally:
            _running.reset(outer)

    def call(client, operation, parameters):
        if not (running := _running.get()):
            return real_call(client, operation, parameters)
        stack, function_dir = running
        names = {name: logical_id for logical_id, name in stack.tables.items()}
        names[stack.parameters["EmailSender"]] = "EmailSender"
        names |= dict.fromkeys(stack.services.parameters.signing_keys, "a signing key")
        service = client.meta.service_model.service_name
        unsigned = client.meta.config.signature_version is UNSIGNED  # so IAM has no say
        for action, resource, item in [] if unsigned else _needs(operation, parameters):
            resource = names.get(resource, resource)
            calls.add((function_dir, f"{service}:{action}", resource + _part(resource, item)))
        # What a test's hook does in the middle of this call is not the function's doing.
        outer = _running.set(None)
        try:
            return real_call(client, operation, parameters)
        finally:
            _running.reset(outer)

    with (
        mock.patch.object(Stack, "invoke", invoke),
        mock.patch.object(BaseClient, "_make_api_call", call),
    ):
        yield calls


def _needs(operation, parameters):
    """Each action, with its resource and the item that it puts or deletes, if any."""
    match parameters:
        case {"TransactItems": entries}:
            actions = (action for entry in entries for action in entry.items())
            return [
                (
                    IN_A_TRANSACTION[kind],
                    it["TableName"],
                    it.get("Key" if kind == "Delete" else "Item"),
                )
                for kind, it in actions
            ]
        case {"RequestItems": tables}:
            return [(operation, table, None) for table in tables]
        case {"TableName": resource} | {"SecretId": resource} | {"KeyId": resource}:
            return [(operation, resource, parameters.get("Item"))]
        case {"QueueUrl": queue}:
            return [(operation.removesuffix("Batch"), queue, None)]
        case {"Source": sender}:
            return [(operation, parseaddr(sender)[1], None)]
        case {"PhoneNumber": _}:
            return [(operation, "a phone number", None)]
        case {"Entries": entries}:
            return [
                (operation, f"the {it.get('EventBusName', 'default')} bus", None) for it in entries
            ]
    return [(operation, "something unknown", None)]


def _part(resource, item):
    pk = item["pk"]["S"] if resource == "SaltsTable" and item else ""
    return " check" if pk == "check" else " lookup#*" if pk.startswith("lookup#") else ""
