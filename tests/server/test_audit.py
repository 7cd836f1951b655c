"""Audit lines, metrics, and how our own failures are reported."""

from tests.support.hooks import WRITES, timing_out
from tests.support.wire import new_user


def events(lines):
    return [(line["event"], line["rc"]) for line in lines if line.get("message") == "audit"]


def metrics(lines):
    counted = (line["_aws"]["CloudWatchMetrics"][0] for line in lines if "_aws" in line)
    return [metric["Name"] for entry in counted for metric in entry["Metrics"]]


def test_each_security_event_is_one_line_with_the_user_and_the_request(stack, log):
    phone = new_user(stack)
    phone.login("wrong password")
    phone.me().ok()
    phone.get_salt().ok()
    phone.set_contact().ok()
    phone.lock()
    phone.another().login()
    phone.reset_password("second password", phone.ticket("reset")).ok()
    phone.logged_in().change_password("third password").ok()
    phone.with_password("removeDevice", deviceId="unknown")
    phone.refresh().ok()
    phone.with_token("logout").ok()
    phone.logged_in().with_password("deleteAccount").ok()

    lines = log()
    assert events(lines) == [
        ("register", 0),
        ("login", 0),
        ("login", 30001),
        ("sendCode", 0),
        ("setContact", 0),
        ("setDeviceLock", 0),
        ("login", 40002),
        ("sendCode", 0),
        ("verifyCode", 0),
        ("resetPassword", 0),
        ("login", 0),
        ("changePassword", 0),
        ("removeDevice", 40006),
        ("refresh", 0),
        ("logout", 0),
        ("login", 0),
        ("deleteAccount", 0),
    ]
    audited = [line for line in lines if line.get("message") == "audit"]
    assert {line["userId"] for line in audited} == {phone.session["userId"]}
    assert len({line["requestId"] for line in audited}) == len(audited)


def test_logins_failures_throttles_and_reuse_are_counted(stack, log):
    phone = new_user(stack)
    for _ in range(6):
        phone.login("wrong password")
    earliest = phone.session["refreshToken"]
    phone.refresh().ok()
    phone.refresh().ok()
    phone.refresh(earliest)

    lines = log()
    assert metrics(lines) == ["Logins", *["LoginFailures"] * 5, "Throttles", "RefreshReuse"]
    assert events(lines)[-1] == ("refreshReuse", 40003)


def test_an_outage_is_never_a_verdict(stack, phone, log):
    log()
    with timing_out(stack):
        answers = [phone.me(), phone.refresh(), phone.get_salt(), phone.login("wrong password")]
    assert {(answer.rc, answer.status) for answer in answers} == {(20001, 503)}
    assert metrics(log()) == ["Outages"] * 4
    assert phone.me().rc == 0


def test_while_nothing_can_be_counted_right_and_wrong_passwords_look_alike(stack, phone):
    with timing_out(stack, only=WRITES):
        right, wrong = phone.login(), phone.login("wrong password")
    assert right == wrong
    assert (right.rc, right.status) == (40001, 503)


def test_a_bug_is_logged_by_request_id_without_its_text(phone, log, monkeypatch):
    def fail(name):
        raise KeyError(name)

    monkeypatch.setattr("saltgate_auth.accounts.names.fold", fail)
    log()
    answer, lines = phone.get_salt(), log()

    assert (answer.rc, answer.status, metrics(lines)) == (20003, 500, ["Bugs"])
    assert lines[0]["requestId"] in answer.info
    assert "KeyError" in lines[0]["cause"]
    assert "joy" not in f"{answer.info}{lines}"
