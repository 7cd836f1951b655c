"""`saltgate serve --dynamodb-endpoint`, on DynamoDB Local."""

import threading
from concurrent.futures import ThreadPoolExecutor

import httpx
import pytest

from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.support.clock import FakeClock
from tests.support.dynamodb_local import dynamodb_local
from tests.support.serve_command import server
from tests.support.wire import all_items, new_user

JOY = {"account": "joy", "bundleId": "demo-hmac", "password": "789"}
AT_ONCE = 8


@pytest.fixture(scope="module")
def endpoint():
    with dynamodb_local() as url:
        yield url


def at_once(request):
    with ThreadPoolExecutor(AT_ONCE) as pool:
        return list(pool.map(lambda _: request().json(), range(AT_ONCE)))


def test_one_of_many_gets_a_name_and_keeps_it_through_kill_9(tmp_path, endpoint):
    with server(tmp_path, "--dynamodb-endpoint", endpoint) as (_, http):
        replies = at_once(lambda: http.post("/register", json=JOY))
    assert sorted(reply["rc"] for reply in replies) == [0] + [10001] * (AT_ONCE - 1)
    with server(tmp_path, "--dynamodb-endpoint", endpoint) as (_, http):
        salt = http.post("/getSalt", json=JOY).json()["data"]["salt"]
    assert [reply["data"]["salt"] for reply in replies if reply["rc"] == 0] == [salt]


def test_requests_are_served_in_parallel(endpoint):
    all_in_a_call = threading.Barrier(AT_ONCE, timeout=20)

    def wait_for_the_others(**_):
        all_in_a_call.wait()

    with (
        Stack(dynamodb_endpoint=endpoint) as stack,
        running(stack) as url,
        httpx.Client(base_url=url, trust_env=False, timeout=30) as http,
    ):
        http.get("/app?bundleId=demo")  # A new stack's first request makes further calls.
        events = stack.client("dynamodb").meta.events
        events.register_first("before-send.dynamodb.BatchGetItem", wait_for_the_others)
        replies = at_once(lambda: http.post("/getSalt", json=JOY | {"bundleId": "demo"}))
    assert [reply["rc"] for reply in replies] == [0] * AT_ONCE


def test_the_sweep_takes_expired_items_from_the_endpoint(endpoint):
    clock = FakeClock()
    with Stack(dynamodb_endpoint=endpoint, clock=clock) as stack:
        device = new_user(stack)
        stack.deliver_events()
        clock.advance(3000)
        assert stack.sweep() > 0
        left = {table: len(items) for table, items in all_items(stack).items()}
        # Salts holds the check value too.
        assert left == {
            "UsersTable": 1,
            "SaltsTable": 2,
            "TokensTable": 1,
            "TransientTable": 0,
            "RowsTable": 3,  # its place in the directory, and two entries of history
        }
        device.me().ok()
