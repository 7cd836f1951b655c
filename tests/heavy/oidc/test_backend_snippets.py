"""The manual's backends as pasted: each gives 401 with no token, and 503 in an outage.

The FastAPI and PyJWT recipes are in tests/heavy/client/test_fastapi_example.py.
"""

import re
import subprocess
import sys
from unittest.mock import patch

import httpx
import pytest

from saltgate_local.gateway import Headers, Reply
from tests.heavy.oidc.provider import PASSWORD, ROOT, SECRET, free_port, listening

AROUND_DJANGO = """
import django, os
from django.conf import settings
from django.core.management import call_command
from django.urls import path
settings.configure(ROOT_URLCONF="__main__", ALLOWED_HOSTS=["127.0.0.1"], SECRET_KEY="test")
urlpatterns = [path("notes", whose)]
django.setup()
call_command("runserver", "127.0.0.1:" + os.environ["PORT"], use_reloader=False)
"""
AROUND_EXPRESS = """
import express from "express";
import { Verifier } from "saltgate";
const [app, verifier] = [express(), new Verifier("https://auth.example.com", "com.example.app")];
%s
app.get("/notes", (_, response) => response.json(response.locals.caller));
app.listen(process.env.PORT, "127.0.0.1");
"""


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def snippet(page, words):
    blocks = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    (found,) = (block for block in blocks if words in block)
    return found


def django(folder, more=""):
    code = snippet("guides/protect-your-api.md", "def whose") + more + AROUND_DJANGO
    return [sys.executable, folder / "app.py"], code


def introspecting(folder):
    verifier = snippet("guides/protect-your-api.md", 'os.environ["NOTES_API_SECRET"]')
    return django(folder, f'import os\nURL = "https://auth.example.com"\n{verifier}')


def express(folder):
    (folder / "node_modules/saltgate").mkdir(parents=True)
    (folder / "node_modules/express").symlink_to(ROOT / "clients/js/node_modules/express")
    # From the source, since another test may be building dist/.
    bundle = f"--outfile={folder}/node_modules/saltgate/index.js"
    esbuild = ["node_modules/.bin/esbuild", "src/index.ts", "--bundle", "--format=esm", bundle]
    subprocess.run([*esbuild, "--external:./*-worker.js"], cwd=ROOT / "clients/js", check=True)
    (folder / "node_modules/saltgate/package.json").write_text(
        '{"type": "module", "exports": "./index.js"}'
    )
    code = AROUND_EXPRESS % snippet("javascript-client.md", "response.locals.caller")
    return ["node", folder / "app.mjs"], code


@pytest.mark.parametrize("backend", [django, introspecting, express])
def test_a_backend_tells_a_user_a_stranger_and_an_outage_apart(provider, tmp_path, backend):
    settings = snippet("guides/protect-your-api.md", "secret_env").replace(
        '"com.example.app"', "demo"
    )
    provider.stack.apply(settings, {"NOTES_API_SECRET": SECRET})
    (command, code), port = backend(tmp_path), free_port()
    code = code.replace("https://auth.example.com", provider.url).replace("com.example.app", "demo")
    command[-1].write_text(code.replace("https://api.example.com", f"http://127.0.0.1:{port}"))
    _, client = provider.member()
    with listening(command, port, PORT=str(port), NOTES_API_SECRET=SECRET) as url:
        names = {"httpx": httpx, "client": client, "API": url}
        calling = snippet("guides/protect-your-api.md", "httpx.Client")
        exec(calling.replace(", jwt=True", "") if backend is introspecting else calling, names)
        with names["api"] as api:
            api.timeout = 60
            assert api.get("/notes", auth=None).status_code == 401
            assert api.get("/notes?page=2").json()["userId"] == client.me().user_id

    token, down = {"Authorization": f"Bearer {client.jwt()}"}, Reply(503, Headers(), b"")
    with (
        listening(command, port, PORT=str(port), NOTES_API_SECRET=SECRET) as url,
        patch.object(provider.stack, "request", return_value=down),
    ):
        assert httpx.get(f"{url}/notes", headers=token, timeout=60).status_code == 503


def test_the_event_handler_gets_the_deleted_users_id(provider):
    _, client = provider.member()
    user_id, deleted = client.me().user_id, []
    client.delete_account(PASSWORD)
    provider.stack.deliver_events()
    names = {"delete_everything_of": deleted.append}
    exec(snippet("guides/events.md", "def handler"), names)
    for event in provider.stack.events:
        if event["type"] == "account.deleted":
            names["handler"](event, None)
    assert deleted == [user_id]
