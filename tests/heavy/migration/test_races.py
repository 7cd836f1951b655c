"""Parallel logins and imports, on DynamoDB Local."""

import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from saltgate import Client, MemoryStorage
from tests.client.network import CHEAP, URL, Network
from tests.migration import moving
from tests.migration.exports import cognito_user
from tests.migration.hashes import BCRYPT, PASSWORD
from tests.support.wire import all_items


@pytest.fixture(scope="module")
def dynamodb_endpoint(real_dynamodb):
    return real_dynamodb


@pytest.fixture(params=["hash", "cognito"])
def ann(request, site, pool, clock, monkeypatch):
    monkeypatch.setattr(clock, "sleep", time.sleep)  # A request waits for real threads.
    if request.param == "hash":
        return site.imported()
    site.load(json.dumps(cognito_user("ann"))).ok()
    return site.device()


def at_once(requests):
    start = threading.Barrier(len(requests))

    def send(request):
        start.wait()
        return request.send()

    with ThreadPoolExecutor(len(requests)) as threads:
        return list(threads.map(send, requests))


def test_one_sealed_password_has_one_winner(ann, pool):
    answers = at_once([moving.prepare(ann.another(alg=None), PASSWORD)] * 4)
    assert sorted(answer.rc for answer in answers) == [0, 30003, 30003, 30003]
    assert len(pool.asked) <= 1


def test_one_device_moves_the_account_and_its_credential_is_the_one_stored(ann):
    answers = at_once([moving.prepare(ann.another(), PASSWORD) for _ in range(4)])
    assert sorted(answer.rc for answer in answers) == [0, 30001, 30001, 30001]
    (ann.account.salt,) = (answer.data["salt"] for answer in answers if answer.rc == 0)
    assert ann.get_salt().ok()["salt"] == ann.account.salt
    ann.login(PASSWORD).ok()


def test_eight_first_logins_at_once_all_get_in(site, ann, pool, clock):
    pool.meanwhile = lambda: time.sleep(2)

    def log_in(_):
        options = {"storage": MemoryStorage(), "transport": Network(site.stack), "clock": clock}
        return Client(URL, "demo", migrate=True, cost=CHEAP, **options).login("ann", PASSWORD)

    with ThreadPoolExecutor(8) as threads:
        assert len({login.session_id for login in threads.map(log_in, range(8))}) == 8
    assert len(pool.asked) <= 5


def test_parallel_guesses_gain_nothing(ann, pool):
    answers = at_once([moving.prepare(ann.another(), f"guess {n}") for n in range(12)])
    assert sorted(answer.rc for answer in answers) == [30001] * 5 + [30004] * 7
    assert len(pool.asked) in (0, 5)


def test_a_sign_up_between_the_imports_read_and_write_is_not_overwritten(site):
    joy, waiting = site.device("joy"), [True]

    def register(**_):
        if waiting and waiting.pop():
            joy.register().ok()

    events = site.stack.client("dynamodb").meta.events
    events.register_first("before-send.dynamodb.TransactWriteItems", register)
    run = site.load(f"login,hash\nann,{BCRYPT}\njoy,{BCRYPT}\n", "--json")
    assert (run.data["imported"], run.data["leftOut"]) == (1, 1)
    joy.login().ok()


def test_many_writers_share_look_ups_and_fill_transactions(site, monkeypatch):
    target = site.target()
    target.parallel_writes = 8
    monkeypatch.setattr(site, "target", lambda: target)
    rows = "".join(f"İ{n},home{n % 20}@example.com,1,{BCRYPT}\n" for n in range(80))
    assert site.load(f"login,email,verified,hash\n{rows}", "--json").data["imported"] == 80
    assert len(site.users()) == len(all_items(site.stack)["TransientTable"]) == 80
    asked = {"purpose": "name", "contact": "home7@example.com", "bundleId": "demo"}
    site.device().call("sendCode", asked).ok()
    assert site.stack.outbox[-1]["text"].count("İ") == 4
