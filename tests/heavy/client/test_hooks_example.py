"""The hooks of examples/fastapi beside `saltgate serve`, and the signatures under npm's library."""

import json
import os
import re
import socket
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

import saltgate
from saltgate_local.stack import Stack
from tests.client.network import CHEAP, PASSWORD
from tests.support import notes_app as notes
from tests.support.outside import Outside
from tests.support.serve_command import server

ROOT = Path(__file__).parents[3]
EXAMPLE = ROOT / "examples/fastapi"
VERIFY = """
import { readFileSync } from "node:fs";
import { Webhook } from "standardwebhooks";

const { secret, posts } = JSON.parse(readFileSync(0, "utf8"));
for (const { body, headers } of posts) {
  try {
    console.log(new Webhook(secret).verify(body, headers).type);
  } catch (error) {
    console.log(error.name);
  }
}
"""


def test_npms_standardwebhooks_takes_each_signature_and_no_changed_body():
    hooks = ("before_sign_up", "before_token", "send_message")
    with Stack() as stack, Outside() as app:
        notes.apply(stack, notes.webhook("crm", app), *(notes.hook(name, app) for name in hooks))
        notes.member(stack, profile={"name": "米娅 🌱"}).ask_contact_code("mia@example.com").ok()
        stack.deliver_events()
        stack.webhooks.drain()
    posts = [{"body": one.body.decode(), "headers": one.headers} for one in app.received]
    posts.append(posts[0] | {"body": posts[0]["body"].replace("mia", "ann")})
    verdicts = subprocess.run(
        ["node", "--input-type=module", "--eval", VERIFY],
        input=json.dumps({"secret": notes.SECRET, "posts": posts}),
        cwd=ROOT / "clients/js",
        capture_output=True,
        text=True,
        check=True,
    )
    assert verdicts.stdout.split() == [*hooks, "account.created", "WebhookVerificationError"]


@pytest.fixture
def example(tmp_path, monkeypatch):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    settings = tmp_path / "saltgate.toml"
    settings.write_text((EXAMPLE / "saltgate.toml").read_text().replace(":8001", f":{port}"))
    monkeypatch.setenv("HOOK_SECRET", notes.SECRET)
    with Outside() as sms, server(tmp_path / "data", "--config", settings) as (_, http):
        url = str(http.base_url)
        own = {"PORT": str(port), "SMS_URL": sms.url, "SMS_KEY": "the key"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [sys.executable, EXAMPLE / "hooks.py"]
        with subprocess.Popen(command, env=os.environ | own, **pipes) as app:
            try:
                assert any("running on" in line for line in app.stderr)
                yield saltgate.Client(url, "shop", cost=CHEAP), sms, app, port
            finally:
                app.kill()


def test_a_sign_up_by_text_gets_its_plan_and_is_heard_of(example):
    client, sms, app, port = example
    client.send_code("register", "+8613800138000")
    (text,) = sms.received
    assert (text.json["phone"], text.json["template"]) == ("+8613800138000", "register_code")
    code = re.search(r"\d{6}", text.json["text"])[0]
    user_id = client.register("+8613800138000", PASSWORD, code=code)
    client.login("+8613800138000", PASSWORD)
    assert notes.payload_of(client.jwt())["plan"] == "trial"
    assert f"account.created: {user_id}\n" in app.stdout
    forged = httpx.post(f"http://127.0.0.1:{port}/hooks/text", json={}, trust_env=False)
    assert forged.status_code == 401
