import functools
import json
import os
import sys
from types import SimpleNamespace

import keyring
import pytest

import saltgate.client
from saltgate import Client, MemoryStorage, cli
from tests.client.keyrings import FolderKeyring
from tests.client.network import APPS, CHEAP, CONTACT, PASSWORD, URL, Network, last_code, totp_code


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test, nor a process that it starts, sees the developer's keyring, files or settings."""
    folder = tmp_path / "home"
    (folder / "keyring").mkdir(parents=True)
    for name in [name for name in os.environ if name.startswith("SALTGATE_")]:
        monkeypatch.delenv(name)
    # Nor can one reach the real Pwned Passwords.
    monkeypatch.setenv("SALTGATE_BREACHED_URL", "not a URL")
    monkeypatch.setenv("HOME", str(folder))
    monkeypatch.setenv("XDG_DATA_HOME", str(folder / "data"))
    monkeypatch.setenv("TEST_KEYRING_DIR", str(folder / "keyring"))
    monkeypatch.setenv("PYTHON_KEYRING_BACKEND", "tests.client.keyrings.FolderKeyring")
    monkeypatch.setattr(keyring.core, "_keyring_backend", FolderKeyring())
    return folder


@pytest.fixture
def network(stack):
    return Network(stack)


@pytest.fixture
def scheme():
    """The quick one, for what does not depend on the scheme. Tests parametrize it for the rest."""
    return "hmac-time"


@pytest.fixture
def new_device(network, clock, scheme):
    def make(**options):
        defaults = {"storage": MemoryStorage(), "cost": CHEAP, "clock": clock, "scheme": scheme}
        return Client(URL, **{"app": APPS[scheme], "transport": network, **defaults, **options})

    return make


@pytest.fixture
def laptop(new_device, network):
    """Joy's first device, logged in."""
    client = new_device(device_name="laptop")
    client.register("joy", PASSWORD)
    client.login("joy", PASSWORD)
    network.routes()
    return client


@pytest.fixture
def phone(laptop, new_device, network):
    """Joy's second device, logged in."""
    client = new_device(device_name="phone")
    client.login("joy", PASSWORD)
    network.routes()
    return client


@pytest.fixture
def contact(laptop, stack):
    laptop.send_code("contact", CONTACT)
    return laptop.set_contact(PASSWORD, last_code(stack))


@pytest.fixture
def recovery_codes(laptop, contact):
    """Device lock is on, and only the laptop is trusted."""
    return laptop.set_device_lock(PASSWORD, True)


@pytest.fixture
def next_totp(laptop, contact, clock):
    """Joy has an authenticator app. This gives its next code, and holds her recovery codes."""
    secret = laptop.start_totp().secret
    next_code = functools.partial(totp_code, secret, clock)
    next_code.recovery_codes = laptop.set_totp(PASSWORD, next_code()).recovery_codes
    return next_code


@pytest.fixture
def run(network, clock, monkeypatch, capsys, tmp_path):
    """Runs a command with lines, or bytes, as standard input. Passwords come from there."""
    wired = functools.partial(saltgate.client.Client, transport=network, clock=clock, cost=CHEAP)
    monkeypatch.setattr(saltgate.client, "Client", wired)
    monkeypatch.setenv("SALTGATE_URL", "https://auth.example.com")
    monkeypatch.setenv("SALTGATE_APP", "demo-hmac:hmac-time")

    def run(*argv, lines=(), stdin=None):
        path = tmp_path / "stdin"
        path.write_bytes(stdin or "".join(f"{line}\n" for line in lines).encode())
        capsys.readouterr()
        with path.open() as file:
            monkeypatch.setattr(sys, "stdin", file)
            code = cli.main([*argv, *(["--password-stdin"] if lines or stdin else [])])
        out, err = capsys.readouterr()
        # The handlers run in this process too, and log to the same stream.
        out = "".join(line for line in out.splitlines(True) if not line.startswith('{"_aws'))
        out = "".join(line for line in out.splitlines(True) if not line.startswith('{"level'))
        data = json.loads(out) if "--json" in argv else None
        return SimpleNamespace(code=code, out=out, err=err, data=data)

    return run


@pytest.fixture
def logged_in(laptop, run):
    assert run("login", "joy", lines=[PASSWORD]).code == 0
