"""The web guide's snippets as pasted, but for their two origins."""

import re
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.heavy.oidc.provider import ROOT, SECRET, free_port, listening, log_in
from tests.server.oidc.roles import give_roles

GUIDE = (ROOT / "docs/guides/web-apps.md").read_text()
AROUND_FLASK = """
app.get("/")(lambda: session.get("user_id") or redirect("/login"))
app.run("127.0.0.1", int(os.environ["PORT"]))
"""
AROUND_NODE = """
import { createServer } from "node:http";
const session = {};
createServer(async (request, response) => {
  if (request.url.startsWith("/callback")) await finishLogin(session, request);
  if (!session.userId) response.writeHead(303, { Location: (await startLogin(session)).href });
  response.end(session.userId);
}).listen(process.env.PORT, "127.0.0.1");
"""


def for_flask(snippet, folder):
    return [sys.executable, "-c", snippet + AROUND_FLASK]


def for_node(snippet, folder):
    options = re.search(r"`(\{ execute.*?)`", GUIDE)[1]
    script = snippet.replace("secret);", f"secret, undefined, {options});") + AROUND_NODE
    (folder / "node_modules").symlink_to(ROOT / "clients/js/node_modules")
    (folder / "app.mjs").write_text(script)
    return ["node", folder / "app.mjs"]


def for_apache(snippet, folder):
    basics = Path(__file__).with_name("httpd.conf").read_text().partition("\nOIDC")[0]
    (folder / "httpd.conf").write_text(f"{basics}\n{snippet}")
    apache = shutil.which("apache2") or "/usr/sbin/apache2"
    return [apache, "-DFOREGROUND", "-f", folder / "httpd.conf"]


@pytest.mark.parametrize(
    ("language", "command", "path"),
    [("python", for_flask, "/"), ("js", for_node, "/"), ("apache", for_apache, "/user")],
)
def test_a_snippet_logs_a_user_in(provider, page, language, command, path):
    port = free_port()

    def snippet(language):
        text = re.search(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)[1]
        text = text.replace("https://auth.example.com", provider.url)
        return text.replace("https://notes.example.com", f"http://127.0.0.1:{port}")

    secrets = {"NOTES_WEB_SECRET": SECRET, "COOKIE_PASSPHRASE": "for-this-test-only"}
    provider.stack.apply(snippet("toml").replace('"com.example.app"', "demo"), secrets)
    name, device = provider.member()
    user_id = device.me().user_id
    give_roles(provider.stack, user_id, ["staff"])
    # Not tmp_path, which Apache's workers could not read.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        Path(folder, "user").write_text(user_id)
        Path(folder, "user").chmod(0o644)
        app = command(snippet(language), Path(folder))
        with listening(app, port, PORT=str(port), FOLDER=folder, **secrets) as url:
            page.goto(url + path)
            log_in(page, name)
            expect(page.locator("body")).to_have_text(user_id)
