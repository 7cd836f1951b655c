"""`saltgate serve`, as a developer runs it."""

import re
import signal
import socket
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

from saltgate_admin import stored_settings
from saltgate_local import sample_apps, serve, terminal
from saltgate_local.stack import Stack
from tests.support.serve_command import server

JOY = {"account": "joy", "bundleId": "demo-hmac", "password": "789"}


@pytest.fixture
def refusal(capsys, monkeypatch):
    """What the command says as it refuses to start, without taking over this process."""
    at_once = SimpleNamespace(wait=lambda _: True)
    monkeypatch.setattr(terminal, "stop_on_signal", lambda: at_once)
    monkeypatch.setattr(serve, "_set_up_logging", lambda: None)

    def run(data, *options):
        with pytest.raises(SystemExit) as stopped:
            serve.main(["--port", "0", "--data", str(data), *options])
        assert stopped.value.code == 2
        return capsys.readouterr().err

    return run


def test_what_was_acknowledged_survives_kill_9(tmp_path, refusal):
    with server(tmp_path) as (process, http):
        assert "Another server is using" in refusal(tmp_path)
        salt = http.post("/register", json=JOY).json()["data"]["salt"]
        process.kill()
    with server(tmp_path) as (process, http):
        assert http.post("/getSalt", json=JOY).json()["data"]["salt"] == salt
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 0


def test_one_issuer_is_printed(tmp_path, refusal, capsys):
    serve.main(["--port", "0", "--data", str(tmp_path)])
    printed = capsys.readouterr().out
    assert len(set(re.findall(r"http://[^/\s]+", printed))) == 1
    assert "/console" in printed
    assert "bundleId=_staff#invited" in printed


def test_the_developers_aws_settings_and_proxy_are_not_used(tmp_path):
    """A listener of our own stands in for the endpoint, the proxy and everything else."""
    heard = []

    def listen(listener):
        connection, _ = listener.accept()
        with connection:
            heard.append(connection.recv(65536).decode())

    (tmp_path / "config").write_text("this is not a config file")
    with (
        socket.create_server(("127.0.0.1", 0)) as ours,
        socket.create_server(("127.0.0.1", 0)) as theirs,
    ):
        endpoint, elsewhere = (f"http://127.0.0.1:{s.getsockname()[1]}" for s in (ours, theirs))
        thread = threading.Thread(target=listen, args=[ours], daemon=True)
        thread.start()
        environ = {
            "AWS_PROFILE": "no-such-profile",
            "AWS_CONFIG_FILE": str(tmp_path / "config"),
            "AWS_ACCESS_KEY_ID": "DEVELOPERSKEY",
            "AWS_SECRET_ACCESS_KEY": "secret",
            "AWS_SESSION_TOKEN": "DEVELOPERSTOKEN",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_USE_FIPS_ENDPOINT": "true",
            "AWS_ENDPOINT_URL_DYNAMODB": elsewhere,
            "http_proxy": elsewhere,
        }
        command = [sys.executable, "-m", "saltgate", "serve", "--data", tmp_path]
        command += ["--dynamodb-endpoint", endpoint]
        ended = subprocess.run(command, env=environ, capture_output=True, text=True, timeout=60)
    assert (ended.returncode, ended.stdout) == (2, "")
    assert f"No tables could be made at {endpoint}" in ended.stderr
    assert "Credential=saltgate/" in heard[0]
    assert "DEVELOPERS" not in heard[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--parameter", "Apps"], "is not NAME=VALUE"),
        (["--parameter", "TokenSeconds=soon"], "TokenSeconds must be a whole number above 0"),
        (["--parameter", "Colour=blue"], "no parameter 'Colour'"),
        (["--port", "70000"], "not a port"),
        (["--data", ""], "name is empty"),
        (["--dynamodb-endpoint", "localhost:8000"], "not a URL like"),
    ],
)
def test_a_bad_option_is_explained(tmp_path, refusal, options, message):
    assert message in refusal(tmp_path, *options)


def test_a_settings_file_is_served_beside_the_demo_apps_and_kept(tmp_path, refusal):
    file = tmp_path / "saltgate.toml"
    assert "cannot be read" in refusal(tmp_path, "--config", str(file))
    file.write_text('[apps.notes]\nsignup = "invited"')
    assert "sign_up" in refusal(tmp_path, "--config", str(file))
    file.write_text('[apps.notes]\nsign_up = "invited"')
    for options in (["--config", str(file)], []):
        serve.main(["--port", "0", "--data", str(tmp_path), *options])
        with Stack.attach(tmp_path) as stack:
            assert {name: app.sign_up for name, app in stack.apps().items()} == {
                "demo": "open",
                "demo-hmac": "open",
                "demo-verified": "verified",
                "notes": "invited",
            }
            # Or `admin apply` would take the next file to drop the demo apps.
            assert list(stored_settings.load(stack.services)) == ["notes"]


def test_the_demo_clients_are_there_until_the_apps_are_named(tmp_path, refusal):
    def introspect(secret):
        form = f"token=x&client_id=demo-web&client_secret={secret}".encode()
        headers = {"content-type": "application/x-www-form-urlencoded"}
        with Stack.attach(tmp_path) as stack:
            return stack.request("POST", "/introspect", headers, form).status

    serve.main(["--port", "0", "--data", str(tmp_path)])
    assert (introspect(sample_apps.WEB_SECRET), introspect("x" * 32)) == (200, 401)
    serve.main(["--port", "0", "--data", str(tmp_path), "--parameter", "Apps=demo"])
    assert introspect(sample_apps.WEB_SECRET) == 401


def test_a_busy_port_and_a_file_for_a_folder_are_explained(tmp_path, refusal):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        assert "already in use" in refusal(tmp_path, "--port", str(busy.getsockname()[1]))
    (tmp_path / "file").touch()
    assert "cannot be used" in refusal(tmp_path / "file")


def test_it_sweeps_at_the_start_and_then_at_intervals(tmp_path, refusal, monkeypatch):
    stops, sweeps = iter([False, False, True]), []
    monkeypatch.setattr(
        terminal, "stop_on_signal", lambda: SimpleNamespace(wait=lambda _: next(stops))
    )
    monkeypatch.setattr(serve, "TIDY_SECONDS", 0)
    monkeypatch.setattr(Stack, "sweep", lambda stack: sweeps.append(stack))
    serve.main(["--port", "0", "--data", str(tmp_path)])
    assert len(sweeps) == 3


def test_a_message_cannot_steer_the_terminal(capsys):
    terminal.show_message(
        {"to": "a@b.test\n", "text": "张三 \x1b[2J\x9b\r\u202e\nsaltgate is ready"}
    )
    assert capsys.readouterr().out == (
        "Message to a@b.test\\n:\n  | 张三 \\x1b[2J\\x9b\\r\\u202e\n  | saltgate is ready\n"
    )
