"""The page away from this checkout: in the wheel, and copied into an app."""

import re
import shutil
import subprocess
import sys
import textwrap
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from tests.heavy.browser.served import ACCOUNT, PASSWORD
from tests.support import tools

MANUAL = (tools.ROOT / "docs/account-page.md").read_text()
SERVE = """import sys, saltgate.cli, saltgate_local
assert saltgate_local.__file__.startswith(sys.argv.pop(1))
saltgate.cli.main()"""


def block(language):
    return textwrap.dedent(re.search(rf"```{language}\n(.*?) *```", MANUAL, re.DOTALL)[1])


def test_the_built_files_are_fresh():
    tools.run("node", "page/build.mjs", "--check")


def test_the_page_works_from_the_wheel_without_node(new_profile, tmp_path):
    tools.run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    installed = tmp_path / "installed"
    tools.run(sys.executable, "-m", "zipfile", "-e", wheel, installed)

    with subprocess.Popen(
        [sys.executable, "-c", SERVE, installed, "serve", "--port", "0"],
        cwd=tmp_path,
        env=tools.environment(PATH="", PYTHONPATH=str(installed)),
        stdout=subprocess.PIPE,
        text=True,
    ) as server:
        try:
            browser = new_profile().open(re.search(r"http://\S+", server.stdout.readline())[0])
            browser.register()
            expect(browser.title).to_have_text(ACCOUNT)
            expect(browser.page.get_by_role("complementary")).to_contain_text("POST /register")
        finally:
            server.terminate()


@pytest.fixture
def app_origin(tmp_path):
    """A plain file server for the folder `site`."""
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.05]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_the_manuals_copy_works_from_another_origin(make_site, new_profile, app_origin, tmp_path):
    api = make_site(CorsOrigins=app_origin).url
    shutil.copytree(tools.ROOT / "page", tmp_path / "page")
    tools.run("sh", "-ec", block("sh"), cwd=tmp_path)
    index = tmp_path / "site/index.html"
    index.write_text(index.read_text().replace("connect-src 'self'", f"connect-src 'self' {api}"))
    (tmp_path / "site/notes").mkdir()
    (tmp_path / "site/notes/index.html").write_text("<h1>Notes</h1>")
    (tmp_path / "site/start.js").write_text(block("js").replace("https://auth.example.com", api))

    browser = new_profile().open(app_origin)
    browser.follow("Create an account")
    browser.submit("Create account", {"Account": ACCOUNT, "Password": PASSWORD})
    browser.main.get_by_role("button", name="Not now").click()
    browser.page.wait_for_url(f"{app_origin}/notes/")

    browser.page.goto(f"{app_origin}/?next=/notes/%3Fid%3D42", wait_until="commit")
    browser.page.wait_for_url(f"{app_origin}/notes/?id=42")
    elsewhere = ["https://other.test/", "//other.test", "/\\other.test", f"{app_origin}@other.test"]
    for target in [*elsewhere, "javascript:alert(1)", f"blob:{app_origin}/1", "http://"]:
        browser.page.goto(f"{app_origin}/?{urlencode({'next': target})}")
        expect(browser.title).to_have_text(ACCOUNT)
        back = browser.main.get_by_role("link", name="Back to demo")
        expect(back).to_have_attribute("href", f"{app_origin}/notes/")
    expect(browser.page.get_by_role("complementary")).to_have_count(0)

    # The app's own code shares the login, but cannot read the outbox.
    account, outbox = browser.run(
        """
        const signedFetch = new saltgate.Client(api, "demo").authFetch();
        const { data } = await (await signedFetch(`${api}/me`)).json();
        const outbox = await fetch(`${api}/local/outbox`).then(() => "read", () => "refused");
        return [data.account, outbox];
        """,
        api=api,
    )
    assert (account, outbox) == (ACCOUNT, "refused")
    assert "/local/outbox" in browser.profile.complaints.pop()
