"""The layer's actions through a front that is not the command, and accounts with no name."""

import pytest

from saltgate_auth.accounts import lifecycle
from saltgate_auth.clock import Deadline
from saltgate_auth.errors import Refusal
from saltgate_auth.operator import access, deleting, finding, inviting
from saltgate_auth.operator.actor import Actor, AuditTrail
from saltgate_auth.store.tables import Tables

ANN = "ann@example.com"


class Backend(Actor, AuditTrail):
    """As inside a request: one deadline for everything."""

    url = "https://auth.example.com"

    def __init__(self, stack):
        self.services, self.lines = stack.services, []
        self._deadline = Deadline(stack.services.clock, 8)

    def deadline(self):
        return self._deadline

    def open_audit(self):
        return self

    def record(self, event, user=None, rc=0, **more):
        self.lines.append((event, user.user_id, rc))


def test_the_actions_scan_nothing_and_refuse_with_a_reason(stack, joy):
    def scan(**_):
        pytest.fail("A function's role may not scan.")

    backend = Backend(stack)
    stack.client("dynamodb").meta.events.register_first("before-send.dynamodb.Scan", scan)
    account = inviting.invite(backend, "demo", ANN, None, None)[0].account
    user_id = account.user.user_id
    assert finding.by_contact(backend, ["demo"], ANN) == [account]
    assert finding.by_user_id(backend, "demo", user_id) == account
    assert finding.by_user_id(backend, "demo-hmac", user_id) is None
    assert not inviting.recover(backend, account, "anne@example.com", None).failed
    for action in (access.disable, access.lift_lock, access.clear_limits, deleting.delete):
        assert not action(backend, account).failed
    for reason, action in {
        "gone": lambda: access.enable(backend, account),
        "badRole": lambda: access.change_roles(backend, account, ["a b"], []),
        "inUse": lambda: inviting.invite(backend, "demo", "joy", ANN, None),
        "unknownApp": lambda: inviting.invite(backend, "dmeo", ANN, None, None),
    }.items():
        with pytest.raises(Refusal) as refused:
            action()
        assert refused.value.data["reason"] == reason
    assert [line[1:] for line in backend.lines] == [(user_id, 0)] * 6


def test_slow_tidying_takes_no_time_from_the_invitation(stack, joy, clock, monkeypatch):
    def slowly(tables, table, *more):
        clock.advance(60 * (table == "tokens"))
        return pages(tables, table, *more)

    backend, pages = Backend(stack), Tables.pages
    monkeypatch.setattr(Tables, "pages", slowly)
    done = inviting.recover(backend, finding.by_name(backend, "demo", "joy"), ANN, None)
    assert [(step, failure.cause) for step, failure in done.failed] == [("tidying", "OutOfTime")]
    assert (stack.outbox[-1]["to"], joy.me().rc) == (ANN, 40003)


def test_an_account_with_no_name_goes_by_its_id(admin, stack, clock):
    user = lifecycle.new_user("demo", stack.apps()["demo"], "", clock.now())
    user.contact = ANN
    Backend(stack).transact(lambda tx: lifecycle.create(tx, stack.services.keys, "0" * 32, user))
    which, title = ("--user-id", user.user_id), f"account {user.user_id} in demo"
    assert "account      (no name)\n" in admin("find", ANN).ok().out
    assert f"(no name) <{ANN}>" in admin("list").ok().out
    assert admin.json("find", *which)["account"] == ""
    assert admin("enable", *which).ok().out == f"Enabled {title}.\n"
    assert f"This deletes {title} for good." in admin("delete", *which).err
    assert admin("delete", *which, "--yes").ok().out == f"Deleted {title}.\n"
