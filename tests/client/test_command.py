"""The `saltgate` command, run in this process against the real handlers."""

import subprocess
import sys
from types import SimpleNamespace

import httpx
import keyring
import pytest

from saltgate.cli import arguments
from tests.client.network import CONTACT, NEW_PASSWORD, PASSWORD, envelope, last_code


def test_a_newcomer_needs_no_settings(run, network, monkeypatch):
    monkeypatch.delenv("SALTGATE_URL")
    monkeypatch.delenv("SALTGATE_APP")
    assert run("register", "joy", lines=[PASSWORD]).code == 0
    assert run("login", "joy", lines=[PASSWORD]).out == "Logged in as joy.\n"
    assert run("me", "--json").data["bundleId"] == "demo"
    assert run("get-salt", "joy", "--json").data["kdf"] == {"memoryKib": 19456, "iterations": 2}
    assert run("logout").out == "Logged out.\n"
    assert run("me").code == 4

    network.lose("getSalt", "request", times=4)
    down = run("get-salt", "joy")
    assert (down.code, "saltgate serve" in down.err) == (10, True)


def test_a_missing_scheme_is_explained(run):
    for command in ("register", "login"):
        result = run(command, "joy", "--app", "demo-hmac", lines=[PASSWORD])
        assert result.code == 2
        assert "demo-hmac:hmac-time" in result.err
        assert "--app" in result.err


def test_the_account_commands(logged_in, laptop, run):
    assert run("refresh").code == run("rotate-salt", lines=[PASSWORD]).code == 0
    assert "+00:00" in run("get-salt", "joy").out
    assert run("change-password", "--keep-sessions", lines=[PASSWORD, NEW_PASSWORD]).code == 0
    (other,) = [s for s in run("--json", "sessions").data["sessions"] if not s["current"]]
    assert other["sessionId"] == laptop.me().session_id
    assert run("logout", "--session", other["sessionId"]).code == 0
    assert len(run("sessions").out.splitlines()) == 2
    assert run("change-password", lines=[NEW_PASSWORD, PASSWORD]).code == 0
    assert run("logout", "--all", "--json").data == {}
    assert set(run("login", "joy", "--json", lines=[PASSWORD]).data) == {
        "userId",
        "sessionId",
        "rotationDue",
    }
    assert run("delete-account", lines=[PASSWORD]).code == 0
    assert run("login", "joy", lines=[PASSWORD]).code == 3


def test_contact_lock_and_reset_without_a_terminal(logged_in, run, stack):
    assert run("set-contact", CONTACT, lines=[PASSWORD]).code == 6
    confirmed = run("set-contact", "--code", last_code(stack), "--json", lines=[PASSWORD])
    assert confirmed.data == {"contact": CONTACT}
    codes = run("set-device-lock", "on", "--json", lines=[PASSWORD]).data["recoveryCodes"]
    assert "on, with 10 recovery codes left" in run("me").out

    assert run("reset-password", "joy", lines=[NEW_PASSWORD, codes[0]]).code == 0
    assert run("verify-code", "reset", "joy", "--code", codes[1]).code == 0
    assert run("reset-password", "joy", lines=[PASSWORD]).code == 0
    assert run("send-code", "reset", "joy").code == 0
    assert run("send-code", "reset", "joy", "--json").data["retryAfter"] > 0
    assert run("reset-password", "joy", lines=[NEW_PASSWORD, codes[2]]).code == 0
    assert run("login", "joy", lines=[NEW_PASSWORD]).code == 0


def test_login_on_a_new_device(recovery_codes, run, stack):
    refused = run("login", "joy", "--json", lines=[PASSWORD])
    assert (refused.code, refused.data["error"], refused.data["codeSent"]) == (5, "NewDevice", True)
    assert run("login", "joy", lines=[PASSWORD, "1"]).code == 6
    assert run("login", "joy", lines=[PASSWORD, last_code(stack)]).code == 0
    (laptop,) = [d for d in run("devices", "--json").data["devices"] if not d["current"]]
    assert run("remove-device", laptop["deviceId"], lines=[PASSWORD]).code == 0
    assert "laptop" not in run("devices").out


@pytest.mark.parametrize("device_id", ["-h" + "x" * 41, "--" + "x" * 41])
def test_a_device_id_may_look_like_an_option(device_id):
    for argv in ([device_id, "--json"], ["--", device_id]):
        assert arguments.parse(["remove-device", *argv]).device_id == device_id


SPACED = " café 密码 two words\t "


@pytest.mark.parametrize(
    "stdin",
    [
        SPACED.encode(),
        f"{SPACED}\n".encode(),
        f"{SPACED}\r\n\r\n".encode(),
        f"{SPACED}\r\n".encode("utf-8-sig"),
        f"\ufeff{SPACED}\r\n".encode("utf-16-le"),
        f"\ufeff{SPACED}\r\n".encode("utf-16-be"),
        f"{SPACED}\n".encode("utf-32"),
    ],
    ids=["bare", "lf", "crlf", "bom", "utf-16-le", "utf-16-be", "utf-32"],
)
def test_a_piped_password_loses_only_its_line_ending(run, network, stdin):
    assert run("register", "joy", stdin=stdin).code == 0
    assert network.bodies("register")[0]["password"] == SPACED


@pytest.mark.parametrize(
    ("stdin", "words"),
    [
        ("密码密码密码密码\n".encode("gbk"), "UTF-8"),
        (f"{PASSWORD}\n".encode("utf-16-le"), "byte-order mark"),
        (b"\n", "empty"),
        (b"x" * 10**6, "1,024 bytes"),
        (b"789\n", "8 characters"),
    ],
    ids=["gbk", "unmarked", "blank", "huge", "weak"],
)
def test_a_piped_password_that_cannot_be_right(run, network, stdin, words):
    result = run("register", "joy", stdin=stdin)
    assert (result.code, network.routes()) == (2, [])
    assert words in result.err


def test_a_weak_password_can_be_asked_for(run):
    assert run("register", "joy", "--allow-weak-password", lines=["789"]).code == 0


@pytest.mark.parametrize(
    ("argv", "words"),
    [
        (["login", "joy"], "--password-stdin"),
        (["login", "joy", "--password-stdin"], "no line"),
        (["login", "joy", "hunter2"], "too many"),
        (["login", "joy", "--password=hunter2"], "unknown option --password."),
        (["login", "joy", "--password", "hunter2"], "unknown option --password."),
        (["login"], "account"),
        (["lgoin"], "invalid choice"),
        (["--url", "x", "serve"], "comes first"),
        (["me", "--url", "http://example.com"], "https://"),
        (["get-salt", "joy", "--app", "nosuch"], "SALTGATE_APP"),
    ],
)
def test_mistakes_get_a_sentence_and_exit_code_2(run, argv, words):
    result = run(*argv)
    assert (result.code, result.out) == (2, "")
    assert words in result.err
    assert "hunter2" not in result.err
    assert run(*argv, "--json").data["error"] == "BadRequest"


@pytest.mark.parametrize(
    ("rc", "code"),
    [(10001, 8), (20002, 10), (20003, 1), (30004, 7), (30005, 1), (40006, 8), (40007, 9)],
)
def test_exit_codes(run, network, rc, code):
    network.answer("getSalt", envelope(rc, 400, "No."))
    result = run("get-salt", "joy", "--json")
    assert (result.code, result.data["rc"], result.data["message"]) == (code, rc, "No.")


def test_no_keyring_is_explained_before_a_password_is_asked_for(run):
    keyring.set_keyring(keyring.backends.fail.Keyring())
    result = run("register", "joy")
    assert (result.code, "SALTGATE_PASSPHRASE" in result.err) == (11, True)


@pytest.mark.parametrize(("fault", "code"), [(KeyboardInterrupt(), 130), (KeyError("x"), 1)])
def test_there_is_never_a_traceback(run, network, fault, code):
    def fail(request):
        raise fault

    network.on("getSalt", fail)
    result = run("get-salt", "joy")
    assert (result.code, result.err.count("\n")) == (code, 1)


def test_others_text_cannot_drive_the_terminal(logged_in, new_device, run, network):
    name = "\x1b]0;owned\x07\x9b2J\r\n\u202e<script>手机"
    new_device(device_name=name).login("joy", PASSWORD)
    profile = {"userId": name, "account": name, "bundleId": name, "sessionId": name}
    network.answer("me", envelope(0, **profile, deviceLock=False, recoveryCodesLeft=0))
    network.answer("getSalt", envelope(50001, 400, name))
    network.answer("sendCode", httpx.Response(200, json={"rc": 0, "data": {}}))
    for argv in (
        ["devices"],
        ["sessions"],
        ["me"],
        ["get-salt", "a"],
        ["send-code", "reset", name],
    ):
        result = run(*argv)
        shown = result.out + result.err
        assert r"\x1b]0;owned\x07\x9b2J\r\n\u202e<script>手机" in shown
        assert shown.replace("\n", "").isprintable()
    listed = run("devices", "--json")
    assert listed.out.isascii()
    assert listed.data["devices"][0]["deviceName"] == name


@pytest.mark.parametrize(("tool", "extra"), [("serve", "local"), ("demo", "local"), ("admin",) * 2])
def test_tools_get_their_arguments_or_name_their_extra(run, monkeypatch, tool, extra):
    module, given = arguments.TOOLS[tool][0], []
    monkeypatch.setitem(sys.modules, module, SimpleNamespace(main=lambda a: given.append(a) or 3))
    assert (run(tool, "--help", "--url", "x").code, given) == (3, [["--help", "--url", "x"]])
    monkeypatch.setitem(sys.modules, module, None)
    missing = run(tool)
    assert (missing.code, f'pip install ".[{extra}]"' in missing.err) == (2, True)


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "saltgate", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "remove-device" in result.stdout
    assert "saltgate.cli" in loaded
    assert loaded.isdisjoint({"httpx", "cryptography", "keyring", "zxcvbn", "botocore"})


def test_a_lock_without_a_contact_says_what_that_means(logged_in, run):
    locked = run("set-device-lock", "on", lines=[PASSWORD])
    assert "only these let a new device in" in locked.out
