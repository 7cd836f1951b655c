"""The command and the client as processes of their own: on a terminal, in pipes, side by side."""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest
import segno

from saltgate import Client
from tests.client.network import CHEAP, PASSWORD, last_code
from tests.client.terminal import on_a_terminal
from tests.support.authenticator import totp

PAGE = (Path(__file__).parents[3] / "docs/command-line.md").read_text()


def examples(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL))


def test_the_terminal_sessions_in_the_docs(served):
    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", examples("console"), re.MULTILINE)
    assert len(steps) == 8
    for command, shown in steps:
        screen, code = on_a_terminal(
            command, lambda prompt: last_code(served) if prompt == "Code" else PASSWORD
        )
        pattern = re.sub(r"[0-9a-f]{32}|\d{6}", "[0-9a-f]+", re.escape(shown))
        assert re.fullmatch(pattern.replace(r"\.\.\.", ".*"), screen, re.DOTALL), screen
        assert code == 0


def test_the_script_in_the_docs(served):
    script = subprocess.run(["sh", "-ec", examples("sh")], capture_output=True, text=True)
    assert (script.returncode, script.stderr) == (0, "")
    assert json.loads(script.stdout.splitlines()[-1])["account"] == "mia"
    refused = subprocess.run(["saltgate", "me", "--json"], capture_output=True, text=True)
    assert (refused.returncode, refused.stdout) == (4, examples("json"))


def test_a_person_can_mistype(served):
    typed = iter(["password1", PASSWORD, "tiny owls read mops"])
    screen, code = on_a_terminal("saltgate register joy", lambda _: next(typed))
    assert (code, "commonest" in screen, "differ" in screen) == (2, True, True)

    with Client(os.environ["SALTGATE_URL"], "demo", cost=CHEAP) as client:
        client.register("joy", PASSWORD)
        client.login("joy", PASSWORD)
    typed = iter([lambda: PASSWORD, lambda: "12345", lambda: last_code(served)])
    screen, code = on_a_terminal("saltgate set-contact joy@example.com", lambda _: next(typed)())
    assert (code, screen.count("Code:")) == (0, 2)
    screen, _ = on_a_terminal("saltgate login joy", lambda _: PASSWORD)
    assert "saltgate rotate-salt" in screen


def test_the_terminal_shows_the_totp_uri_as_a_qr_code(served):
    client = Client(os.environ["SALTGATE_URL"], "demo", cost=CHEAP)
    client.register("joy", PASSWORD)
    client.login("joy", PASSWORD)
    screen, _ = on_a_terminal("saltgate start-totp", None)
    rows = re.findall("\x1b\\[97;40m(.*)\x1b\\[0m", screen)
    dark = [[cell not in light for cell in row] for row in rows for light in ("█▀", "█▄")]
    code = segno.make_qr(re.search(r"otpauth:\S+", screen)[0], error="l")
    assert dark[:-1] == [list(map(bool, row)) for row in code.matrix_iter(border=2)]

    screen, status = on_a_terminal(
        "saltgate set-totp", lambda ask: "" if ask == "Code" else PASSWORD
    )
    assert (status, "█" in screen, "Scan the QR code" in screen) == (6, True, True)
    secret = re.search(r"app: (\w+)", screen)[1]
    assert client.set_totp(PASSWORD, totp(secret, time.time())).recovery_codes


def test_an_ascii_terminal_and_a_closed_pipe(served):
    with Client(os.environ["SALTGATE_URL"], "demo", cost=CHEAP) as client:
        client.register("张三", PASSWORD)
        client.login("张三", PASSWORD)
    shell = "PYTHONIOENCODING=ascii saltgate me; saltgate me | true"
    result = subprocess.run(shell, shell=True, capture_output=True, text=True)
    assert (r"\u5f20\u4e09" in result.stdout, result.stderr) == (True, "")


REFRESHER = """
import os
from saltgate import Client

client = Client(os.environ["SALTGATE_URL"], "demo")
print("ready", flush=True)
input()
for _ in range(25):
    client.refresh()
    client.me()
"""


@pytest.mark.parametrize("passphrase", ["", "passphrase"], ids=["keyring", "file"])
def test_processes_that_share_a_storage_never_log_each_other_out(served, monkeypatch, passphrase):
    monkeypatch.setenv("SALTGATE_PASSPHRASE", passphrase)
    with Client(os.environ["SALTGATE_URL"], "demo", cost=CHEAP) as client:
        client.register("joy", PASSWORD)
        session_id = client.login("joy", PASSWORD).session_id
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        processes = [subprocess.Popen([sys.executable, "-c", REFRESHER], **pipes) for _ in range(3)]
        try:
            assert [process.stdout.readline() for process in processes] == ["ready\n"] * 3
            for process in processes:
                process.stdin.write("\n")
                process.stdin.flush()
            assert [process.wait(120) for process in processes] == [0] * 3
        finally:
            for process in processes:
                process.kill()
                process.communicate()
        assert client.me().session_id == session_id


def test_the_demo_command(served):
    result = subprocess.run(["saltgate", "demo"], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert "Every step went as told" in result.stdout
    assert "requestId" not in result.stdout
