"""The MCP SDKs, openid-client and Apache, on the grants that go beyond a plain login."""

import asyncio
import json
import shutil
import ssl
import sys
import tempfile
from pathlib import Path

import httpx
import httpx2
import pytest
from mcp import Client
from mcp.client.oauth import BrowserAuth
from mcp.client.streamable_http import streamable_http_client
from playwright.sync_api import expect

from saltgate_auth import outbound
from saltgate_auth.operator import access, finding
from tests.heavy.oidc.provider import ROOT, SECRET, SETTINGS, free_port, listening, log_in, node
from tests.server.oidc.party import Response
from tests.server.oidc.roles import give_roles
from tests.support import tls, wire
from tests.support.operator import Operator
from tests.support.outside import Outside, answers

MORE = """
[apps.demo.apis."{resource}"]
scopes = {{ "notes:read" = "Read your notes" }}
open = true

[apps.demo.clients.reports]
secret_env = "SECRET"
grants = ["client_credentials"]
scopes = ["notes:read"]

[apps.demo.clients.terminal]
grants = ["device_code", "refresh_token"]
scopes = ["notes:read"]
"""


@pytest.fixture(scope="module")
def mcp_url(provider):
    port = free_port()
    url = f"http://127.0.0.1:{port}/mcp"
    provider.stack.apply(SETTINGS + MORE.format(resource=url), {"SECRET": SECRET})
    command = [sys.executable, ROOT / "examples/mcp/server.py"]
    with listening(command, port, SALTGATE_URL=provider.url, MCP_URL=url):
        yield url


@pytest.fixture(params=["registration", "document"])
def document_url(request, tmp_path, monkeypatch):
    """The SDKs take only HTTPS."""
    if request.param == "registration":
        yield None
        return
    certificate = tls.Certificate(tmp_path)
    trusting = ssl.create_default_context(cadata=certificate.pem.decode())
    monkeypatch.setattr(outbound, "_tls", lambda: trusting)
    with Outside() as site, tls.in_front_of(site.url, certificate) as origin:
        url = f"{origin}/client.json"
        uris = ["http://127.0.0.1/callback", "http://127.0.0.1/cimd/callback"]
        site.behaviour = answers({"client_id": url, "client_name": "Helper", "redirect_uris": uris})
        yield url


@pytest.fixture
def joy(provider, request, monkeypatch):
    """By the wire, under the served stack's issuer."""
    monkeypatch.setattr(provider.stack.services.parameters, "public_url", provider.url)
    monkeypatch.setattr(wire, "BASE", provider.url)
    return wire.new_user(provider.stack, request.node.name)


def agree(joy, url):
    """What the page does, from the link that the client opens to the return to the client."""
    with httpx.Client(trust_env=False, follow_redirects=True, timeout=30) as browser:
        page = browser.get(url)
        config = Response(page.status_code, page.headers, page.text).config
        assert {"scope": "notes:read", "text": "Read your notes"} in config["consent"]["scopes"]
        asked = {"request": config["request"]}
        assert joy.with_token("approve", asked).data == {"reason": "consent"}
        back = joy.with_token("approve", asked | {"consent": True}).ok()["redirectTo"]
        browser.get(back).raise_for_status()


def check_consent(joy, document_url):
    (consent,) = joy.with_token("consents").ok()["consents"]
    assert consent["clientName"] == "Helper"
    assert consent["clientId"].startswith(document_url or "sgd_")


def test_the_python_mcp_client(mcp_url, document_url, joy):
    grants, visits = [], []

    async def note(request):
        if request.url.path == "/token":
            grants.append(httpx2.QueryParams(request.content.decode())["grant_type"])

    async def open_url(url):
        visits.append(asyncio.create_task(asyncio.to_thread(agree, joy, url)))

    async def call_twice():
        auth = BrowserAuth(
            "Helper",
            client_metadata_url=document_url,
            open_url=open_url,
            http_client_factory=lambda: httpx2.AsyncClient(
                trust_env=False, timeout=30, event_hooks={"request": [note]}
            ),
        )
        async with (
            asyncio.timeout(60),
            httpx2.AsyncClient(auth=auth, trust_env=False, timeout=30) as http,
            Client(streamable_http_client(mcp_url, http_client=http)) as client,
        ):
            results = [await client.call_tool("who_am_i")]
            await auth.for_server(mcp_url).refresh()
            results.append(await client.call_tool("who_am_i"))
        await asyncio.gather(*visits)
        return [result.content[0].text for result in results]

    assert asyncio.run(call_twice()) == [joy.session["userId"]] * 2
    assert grants == ["authorization_code", "refresh_token"]
    check_consent(joy, document_url)


def test_the_typescript_mcp_client(mcp_url, document_url, joy):
    with node("mcp-client.mjs", mcp_url, document_url or "") as app:
        try:
            agree(joy, app.stdout.readline().strip())
            report = json.loads(app.stdout.readline())
        finally:
            app.kill()
    assert report == {"answers": [joy.session["userId"]] * 2, "refreshTokens": 2}
    check_consent(joy, document_url)


def test_openid_client_as_a_machine_and_a_terminal(provider, mcp_url, joy):
    with node("openid-client-grants.mjs", provider.url, SECRET, mcp_url) as app:
        try:
            joy.with_token("approve", {"userCode": app.stdout.readline()}).ok()
            report = json.loads(app.stdout.readline())
        finally:
            app.kill()
    both, user_id = {"active": True, "aud": mcp_url, "scope": "notes:read"}, joy.session["userId"]
    assert report == [both | {"sub": "reports"}, both | {"sub": user_id}, user_id]


def test_apache_takes_a_form_post_and_logs_out_a_user_who_is_disabled(provider, page):
    stack, port = provider.stack, free_port()
    told = f'backchannel_logout_uri = "http://127.0.0.1:{port}/callback?logout=backchannel"\n'
    stack.apply(SETTINGS + told, {"SECRET": SECRET})
    name, device = provider.member()
    give_roles(stack, device.me().user_id, ["staff"])
    # Not tmp_path, which Apache's workers could not read.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "members.html").write_text("<h1>For members only</h1>")
        Path(folder, "members.html").chmod(0o644)
        apache = shutil.which("apache2") or "/usr/sbin/apache2"
        command = [apache, "-DFOREGROUND", "-f", Path(__file__).with_name("httpd.conf")]
        command += ["-c", "OIDCResponseMode form_post"]
        variables = {"FOLDER": folder, "ISSUER": provider.url, "SECRET": SECRET}
        with listening(command, port, PORT=str(port), **variables) as url:
            page.goto(f"{url}/members.html")
            with page.expect_request(f"{url}/callback") as back:
                log_in(page, name)
            assert back.value.method == "POST"
            expect(page.get_by_role("heading", level=1)).to_have_text("For members only")

            def status():
                asked = {"max_redirects": 0, "headers": {"Accept": "text/html"}}
                return page.request.get(f"{url}/members.html", **asked).status

            operator = Operator(stack)
            access.disable(operator, finding.by_name(operator, "demo", name))
            assert status() == 200  # Apache's own session lasts until it is told.
            assert stack.deliver_events()
            stack.webhooks.drain()
            assert status() == 302
