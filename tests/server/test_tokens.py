"""Using a token: /me, /sessions and /logout."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from saltgate_auth.crypto import tokens
from saltgate_auth.crypto.keys import Keys
from saltgate_auth.store import tables
from tests.support.clock import FakeClock
from tests.support.wire import Prepared, all_items, new_user

KEYS = Keys(lambda: json.dumps({"root": "k" * 32}), FakeClock())
TOKEN = tokens.make(KEYS, tokens.ACCESS, "ab" * 16, "cd" * 16, 7, b"seed")


@pytest.fixture
def bearer(stack):
    return new_user(stack, alg=None)


def me_with(stack, headers):
    return Prepared(stack, "GET", "/me", headers, b"").send()


def session_ids(device):
    return [entry["sessionId"] for entry in device.with_token("sessions").ok()["sessions"]]


def test_the_header_is_read_in_any_case(stack, bearer):
    token = bearer.session["token"]
    assert bearer.session["tokenType"] == "Bearer"
    assert me_with(stack, {"authorization": f"bearer {token}"}).rc == 0
    assert me_with(stack, {"AUTHORIZATION": f" BEARER  {token} "}).rc == 0


def test_anything_but_a_live_token_means_log_in(stack, make_stack, bearer):
    token = bearer.session["token"]
    foreign = new_user(make_stack(), alg=None).session["token"]
    for value in (
        "",
        "Bearer",
        token,
        f"Basic {token}",
        f"Bearer {token[:-1]}",
        f"Bearer {token},Bearer {token}",
        f"Bearer {foreign}",
        f"Bearer {bearer.session['refreshToken']}",
        "Bearer 令牌",
    ):
        answer = me_with(stack, {"Authorization": value})
        assert (answer.rc, answer.status) == (40003, 401), value
    assert "invalid_token" in me_with(stack, {}).headers["WWW-Authenticate"]


def test_the_tables_and_keys_together_make_no_working_token(stack, bearer):
    keys = stack.services.keys
    real = tokens.read(keys, tokens.ACCESS, bearer.session["token"])

    def forged(kind, generation):
        return tokens.make(keys, kind, real.account_key, real.session_id, generation, b"a guess")

    for generation in (0, 1):
        assert bearer.call("me", token=forged(tokens.ACCESS, generation)).rc == 40003
        assert bearer.refresh(forged(tokens.REFRESH, generation)).rc == 40003
    bearer.refresh().ok()
    assert bearer.refresh(forged(tokens.REFRESH, 0)).rc == 40003


def test_a_token_expires_before_its_session_does(make_stack, clock):
    device = new_user(make_stack(TokenSeconds=120, SessionIdleSeconds=600))
    for seconds, rc in [(119, 0), (1, 40004), (479, 40004), (1, 40003)]:
        clock.advance(seconds)
        assert device.me().rc == rc
    assert len(all_items(device.stack)["TokensTable"]) == 1
    assert device.refresh().rc == 40003


def test_an_app_taken_out_of_the_stack_loses_its_tokens(stack, phone):
    del stack.services.parameters.apps["demo"]
    stack.services.app_settings.forget()
    assert phone.me().rc == 40003


def test_sessions_lists_the_newest_first(phone, clock):
    clock.advance(5)
    laptop = phone.another(alg=None).logged_in(deviceName="Laptop")
    assert phone.with_token("sessions").ok()["sessions"] == [
        {
            "sessionId": laptop.session["sessionId"],
            "deviceId": None,
            "deviceName": "Laptop",
            "createdAt": phone.now(),
            "current": False,
        },
        {
            "sessionId": phone.session["sessionId"],
            "deviceId": phone.id,
            "deviceName": None,
            "createdAt": phone.now() - 5,
            "current": True,
        },
    ]


def test_sessions_pages_past_dead_ones_and_stops_at_its_limit(bearer, clock, monkeypatch):
    monkeypatch.setattr(tables, "_PAGE_ITEMS", 2)
    monkeypatch.setattr("saltgate_auth.flows.sessions.MAX_LISTED_SESSIONS", 3)
    monkeypatch.setattr(bearer.stack.services.parameters, "session_idle_seconds", 1000)

    def log_in():
        clock.advance(1)
        return bearer.another(alg=None).logged_in().session["sessionId"]

    lasting = [log_in() for _ in range(3)]
    bearer.stack.services.parameters.session_idle_seconds = 10
    for _ in range(3):
        log_in()
    clock.advance(10)
    assert session_ids(bearer) == [*lasting[:0:-1], bearer.session["sessionId"]]
    assert bearer.with_token("sessions").ok()["more"]


def test_logout_ends_one_named_session_at_once(phone):
    other = phone.another().logged_in()
    phone.with_token("logout", {"sessionId": other.session["sessionId"]}).ok()
    assert (other.me().rc, other.refresh().rc) == (40003, 40003)
    assert session_ids(phone) == [phone.session["sessionId"]]


def test_logout_cannot_reach_another_account(stack, phone):
    mia = new_user(stack, "mia")
    for session_id in (mia.session["sessionId"], "", "x" * 2000):
        assert phone.with_token("logout", {"sessionId": session_id}).rc == 40006
    phone.with_token("logout", {"all": True}).ok()
    assert mia.me().rc == 0


def test_logout_of_all_ends_every_session(stack, phone):
    devices = [phone, phone.another().logged_in(), phone.another(alg=None).logged_in()]
    phone.with_token("logout", {"all": True}).ok()
    assert {answer.rc for one in devices for answer in (one.me(), one.refresh())} == {40003}
    assert all_items(stack)["TokensTable"] == []
    assert phone.logged_in().me().rc == 0


def test_the_device_longest_without_a_login_gives_way(phone):
    others = [phone.another().logged_in() for _ in range(19)]
    phone.login().ok()
    phone.another().logged_in()

    assert len(phone.with_token("devices").ok()["devices"]) == 20
    assert [one.me().rc for one in (phone, *others[:2])] == [0, 40003, 0]
    dropped = others[0].session["token"]
    assert others[0].logged_in().call("me", token=dropped).rc == 40003


def test_a_token_names_its_session_and_has_256_secret_bits():
    read = tokens.read(KEYS, tokens.ACCESS, TOKEN)
    assert (read.account_key, read.session_id, read.generation) == ("ab" * 16, "cd" * 16, 7)
    other = tokens.make(KEYS, tokens.ACCESS, "ab" * 16, "cd" * 16, 7, b"another seed")
    assert sum(a != b for a, b in zip(TOKEN, other, strict=True)) * 6 >= 256


@given(st.integers(0, len(TOKEN)), st.integers(0, 2), st.text(max_size=2))
def test_no_edit_of_a_token_is_a_token(place, cut, inserted):
    edited = TOKEN[:place] + inserted + TOKEN[place + cut :]
    assert (tokens.read(KEYS, tokens.ACCESS, edited) is None) == (edited != TOKEN)
    assert tokens.read(KEYS, tokens.REFRESH, tokens.REFRESH + edited[4:]) is None
