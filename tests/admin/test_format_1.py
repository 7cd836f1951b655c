"""Stored data is a promise: what an earlier release wrote still does all that it did."""

import base64
import json
import shutil

import pytest

from saltgate import Client, MemoryStorage, NewDevice
from saltgate_admin import scans, upgrading
from saltgate_auth.errors import Outage
from saltgate_local.stack import Stack
from tests.admin.console import Borrowed, Operator, keys_in_use, put_secret
from tests.admin.format_1 import FOLDER, device_of
from tests.support.clock import FakeClock
from tests.support.transports import through
from tests.support.wire import BASE, Account, Device, all_items

KNOWN = json.loads((FOLDER / "known.json").read_text())
SCHEMES = ["signed-time", "hmac-time"]


@pytest.fixture
def clock():
    return FakeClock(KNOWN["now"])


@pytest.fixture
def local_copy(tmp_path, clock):
    shutil.copy(FOLDER / "saltgate.db", tmp_path)
    with Stack({}, tmp_path, clock=clock) as stack:
        yield stack


@pytest.fixture
def admin(local_copy, tmp_path, clock, capsys, monkeypatch):
    monkeypatch.setattr(Stack, "attach", lambda _: Borrowed(local_copy))
    return Operator(clock, capsys, "--data", str(tmp_path))


@pytest.fixture
def restored_tables(make_stack):
    """Tables of other names than those that the items were written to, as after a restore."""
    stack = make_stack()
    put_secret(stack, json.loads((FOLDER / "secret.json").read_text()))
    for table, items in json.loads((FOLDER / "tables.json").read_text()).items():
        for item in items:
            if "data" in item:
                item["data"]["B"] = base64.b64decode(item["data"]["B"])
            stack.client("dynamodb").put_item(TableName=stack.tables[table], Item=item)
    return stack


@pytest.fixture(params=["restored_tables", "local_copy"])
def old(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_an_account_with_one_of_everything(old, clock, scheme):
    known = KNOWN[scheme]
    laptop, phone = device_of(old, known, "deviceSeed"), device_of(old, known, "phoneSeed")
    assert laptop.me().ok() == {
        **{name: known[name] for name in ("userId", "account", "bundleId", "contact")},
        "sessionId": known["session"]["sessionId"],
        "deviceLock": True,
        "recoveryCodesLeft": 9,
        "recoveryCodesId": "recoveryCodes",
        "hasPassword": True,
        "nameFollowsContact": False,
        "roles": [],
        "amr": ["pwd"],
        "needsFactor": False,
    }
    assert laptop.with_token("devices").ok()["devices"][0]["deviceName"] == "José's laptop"
    assert laptop.refresh(known["replacedRefreshToken"]).ok() == known["session"]
    laptop.refresh().ok()
    assert laptop.login("wrong").rc == 30001
    laptop.login().ok()

    assert phone.login().rc == 40002
    phone.login(ticket=known["ticket"]).ok()
    assert old.outbox[-1]["to"] == known["contact"]
    phone.ticket("reset", known["resetCode"])
    assert phone.verify("device", known["recoveryCodes"][0]).rc == 40005

    options = {"storage": MemoryStorage(), "transport": through(old.request), "clock": clock}
    client = Client(BASE, known["bundleId"], scheme=scheme, **options)
    with pytest.raises(NewDevice):
        client.login("JOSE\u0301 smith", known["password"])
    login = client.login("JOSE\u0301 smith", known["password"], code=known["recoveryCodes"][1])
    assert login.user_id == known["userId"]


def test_a_bearer_session_works_and_what_was_refused_stays_refused(old):
    bearer, throttled, disabled = (
        Device(old, Account(name, "demo-hmac", salt=KNOWN["salts"][name]), alg=None)
        for name in ("bearer", "throttled", "disabled")
    )
    bearer.session = KNOWN["bearerSession"]
    bearer.me().ok()
    bearer.refresh().ok()
    assert bearer.call("login", KNOWN["usedLogin"]).rc == 30003
    assert (throttled.login().rc, disabled.login().rc) == (30004, 40007)


def test_its_unfinished_rotation_can_be_finished(local_copy, tmp_path, clock, capsys):
    assert keys_in_use(local_copy) == {1, 2}
    assert Operator(clock, capsys, "--data", str(tmp_path)).json("rotate-key")["resumed"]
    assert keys_in_use(local_copy) == {2}
    for scheme in SCHEMES:
        device_of(local_copy, KNOWN[scheme], "deviceSeed").login().ok()


def test_its_accounts_are_found_before_during_and_after_the_upgrade(admin, local_copy, monkeypatch):
    monkeypatch.setattr(scans, "PAGE_ITEMS", 2)
    known = KNOWN["signed-time"]

    def searches():
        ways = [("--user-id", known["userId"]), ("--contact", known["contact"])]
        runs = [admin("find", *way, "--json").ok() for way in ways]
        assert [run.data["account"] for run in runs] == [known["account"]] * 2
        missing = admin("find", "--user-id", "0" * 32)
        assert missing.code == 12
        return ["Searching" in run.err for run in (*runs, missing)]

    def stop_after_saving(*given, save=upgrading._save):
        save(*given)
        raise KeyboardInterrupt

    assert searches() == [True] * 3
    with monkeypatch.context() as patch:
        patch.setattr(upgrading, "_save", stop_after_saving)
        with pytest.raises(KeyboardInterrupt):
            admin("upgrade")
    assert searches()[-1]
    rest = admin("upgrade", "--json").ok()
    assert (rest.data, "users: 3 items" in rest.err) == ({"upgraded": 3, "resumed": True}, True)
    assert searches() == [False] * 3
    assert admin.json("upgrade") == {"upgraded": 0, "resumed": False}
    # The last release can still read them.
    assert {item["format"]["N"] for item in all_items(local_copy)["UsersTable"]} == {"1"}
    device_of(local_copy, known, "deviceSeed").me().ok()


def test_the_upgrade_takes_no_outage_for_damage(admin, monkeypatch):
    def fail(*_):
        raise Outage("InternalServerError")

    with monkeypatch.context() as patch:
        patch.setattr(upgrading.lookups, "ensure", fail)
        assert admin("upgrade").code == 10
    admin("upgrade").ok()
