"""examples/fastapi, started as its README says, beside a server on loopback."""

import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

from saltgate import Client
from tests.client.network import CHEAP, PASSWORD
from tests.support.serve_command import server

ROOT = Path(__file__).parents[3]
EXAMPLE = ROOT / "examples/fastapi"
GUIDE = (ROOT / "docs/guides/protect-your-api.md").read_text()


def saltgate(*arguments):
    command = [sys.executable, "-m", "saltgate", *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


@pytest.fixture
def example(tmp_path, monkeypatch):
    with server(tmp_path / "data") as (service, http), socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
        free.close()
        monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
        monkeypatch.setenv("SALTGATE_URL", str(http.base_url))
        readme = (EXAMPLE / "README.md").read_text()
        settings = dict(re.findall(r"(SALTGATE_CLIENT_\w+)=(\S+)", readme))
        environment = {**os.environ, **settings, "PORT": str(port)}
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True}
        with subprocess.Popen(
            [sys.executable, EXAMPLE / "app.py"], env=environment, **pipes
        ) as app:
            try:
                assert any("running on" in line for line in app.stderr)
                with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as api:
                    api.timeout = 60
                    yield api, service
            finally:
                app.kill()


def test_the_guard_the_role_and_an_outage(example, tmp_path):
    api, service = example
    client = Client(os.environ["SALTGATE_URL"], "demo", cost=CHEAP)
    user_id = client.register("joy", PASSWORD)
    client.login("joy", PASSWORD)
    assert api.get("/hello").status_code == 401
    bearer = {"Authorization": f"Bearer {saltgate('jwt')}"}
    assert api.get("/hello", headers=bearer).json() == {"userId": user_id, "roles": []}
    assert api.get("/admin", headers=bearer).status_code == 403

    saltgate(
        "admin", "--data", tmp_path / "data", "roles", "joy", "--app", "demo", "--add", "admin"
    )
    assert api.get("/admin", auth=client.auth(str(api.base_url), jwt=True)).status_code == 200
    assert api.get("/admin", auth=client.auth(str(api.base_url))).status_code == 200

    # Another API that the user calls cannot pass the request on, whatever Host it claims.
    other = "http://localhost:9"
    for path, host in (("/hello", "localhost:9"), ("/photos", "localhost:9/photos?")):
        signed = next(client.auth(other).sync_auth_flow(httpx.Request("GET", other + path)))
        stolen = {name: signed.headers[name] for name in ("Authorization", "DPoP")}
        assert api.get("/hello", headers={**stolen, "Host": host}).status_code == 401

    service.kill()
    service.wait()
    assert api.get("/hello", headers=bearer).status_code == 200
    assert api.get("/hello", auth=client.auth(str(api.base_url))).status_code == 503


def test_the_guides_pyjwt_recipe(served):
    url = os.environ["SALTGATE_URL"]
    client, names = Client(url, "demo", cost=CHEAP), {}
    user_id = client.register("joy", PASSWORD)
    client.login("joy", PASSWORD)
    recipe = re.search(r"import jwt\n.*?(?=```)", GUIDE, re.DOTALL)[0]
    exec(recipe.replace("http://127.0.0.1:8080", url), names)
    assert names["user_of"](client.jwt()) == user_id


def test_the_guide_shows_the_examples_own_guard():
    guard = re.search(r"async def logged_in.*?\n(?=```)", GUIDE, re.DOTALL)[0]
    assert guard in (EXAMPLE / "app.py").read_text()
    assert len(guard.strip().splitlines()) < 10
