"""A served stack with clients, and a browser that logs in to it as a person does."""

import os
import re
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from saltgate import Client, MemoryStorage
from tests.client.network import CHEAP

ROOT = Path(__file__).resolve().parents[3]
PASSWORD = "tiny owls read maps"
SECRET = "a-secret_with+odd%41/characters:in.it"
WEBSITES = {"notes": "https://notes.example/back", "photos": "https://photos.example/back"}
SETTINGS = f"""
[apps.demo.clients]
notes = {{ redirect_uris = ["{WEBSITES["notes"]}"], secret_env = "SECRET" }}
photos = {{ redirect_uris = ["{WEBSITES["photos"]}"], secret_env = "SECRET" }}

[apps.demo.clients.desktop]
redirect_uris = ["http://127.0.0.1/callback"]
logout_uris = ["http://127.0.0.1/"]

[apps.demo.clients.server]
redirect_uris = ["http://127.0.0.1/callback"]
logout_uris = ["http://127.0.0.1/"]
secret_env = "SECRET"
"""


class Provider:
    def __init__(self, stack, url):
        self.stack, self.url = stack, url
        self._members = 0

    def member(self):
        """A new account's name, and a Python device that is logged in to it."""
        self._members += 1
        name = f"joy{self._members}"
        client = Client(self.url, "demo", storage=MemoryStorage(), cost=CHEAP)
        client.register(name, PASSWORD)
        client.login(name, PASSWORD)
        return name, client

    def last_code(self):
        return re.findall(r"\d{6,}", self.stack.outbox[-1]["text"])[0]


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, label, text):
    page.get_by_label(label, exact=True).and_(page.locator("input")).fill(text)


def log_in(page, name):
    fill(page, "Account", name)
    fill(page, "Password", PASSWORD)
    press(page, "Log in")


def direct(**more):
    """An environment with no proxy, for a program that talks only to loopback."""
    kept = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    return kept | more


def node(script, *arguments, **environ):
    """Runs a script, of this folder or by its whole path, where it finds the npm packages."""
    source = (Path(__file__).parent / script).read_text()
    return subprocess.Popen(
        ["node", "--input-type=module", "--eval", source, "--", *arguments],
        cwd=ROOT / "clients/js",
        env=direct(**environ),
        stdout=subprocess.PIPE,
        text=True,
    )


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@contextmanager
def listening(command, port, **environ):
    """Yields the URL of a server once it takes connections."""
    # A session of its own, because Apache signals its whole process group when it stops.
    with subprocess.Popen(command, env=direct(**environ), start_new_session=True) as process:
        try:
            for _ in range(600):
                assert process.poll() is None, f"{command[0]} did not start."
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()
