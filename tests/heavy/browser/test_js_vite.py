"""The package in a Vite project that has no settings, in the dev server and in a build."""

import re
import shutil
import subprocess
from contextlib import contextmanager

import pytest

from tests.heavy.browser.served import ACCOUNT, PASSWORD
from tests.support.tools import ROOT

VITE = ["node", str(ROOT / "clients/js/node_modules/vite/bin/vite.js")]
MAIN = """
import { Client } from "saltgate";
// With no WebAssembly on the page's own thread, only a worker can hash.
delete globalThis.WebAssembly;
globalThis.signUp = async ([url, app, account, password]) => {
  const client = new Client(url, app, { cost: { memoryKib: 19456, iterations: 2 } });
  await client.register(account, password);
  await client.login(account, password);
  return (await client.me()).account;
};
"""


@pytest.fixture
def project(tmp_path):
    # A copy, as `npm install` makes: Vite treats a linked package as the project's own source.
    package = tmp_path / "node_modules/saltgate"
    shutil.copytree(ROOT / "page/client", package / "dist")
    shutil.copy(ROOT / "clients/js/package.json", package)
    (tmp_path / "package.json").write_text('{"type": "module"}')
    (tmp_path / "index.html").write_text('<script type="module" src="/main.js"></script>')
    (tmp_path / "main.js").write_text(MAIN)
    return tmp_path


@contextmanager
def vite(project, command):
    arguments = [*VITE, command, "--host", "127.0.0.1", "--port", "0"]
    with subprocess.Popen(arguments, cwd=project, stdout=subprocess.PIPE, text=True) as server:
        try:
            plain = (re.sub(r"\x1b\[\d+m", "", line) for line in server.stdout)
            found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in plain)
            yield next(filter(None, found))[0]
        finally:
            server.terminate()


@pytest.mark.parametrize("command", ["dev", "preview"])
def test_both_workers_load(browser, make_site, project, command):
    if command == "preview":
        subprocess.run([*VITE, "build"], cwd=project, check=True, capture_output=True)
    with vite(project, command) as origin, browser.new_context() as context:
        site = make_site(CorsOrigins=origin)
        page = context.new_page()
        page.goto(origin)
        page.wait_for_function("'signUp' in globalThis")
        for app in ("demo", "demo-hmac:hmac-time"):
            arguments = [site.url, app, ACCOUNT, PASSWORD]
            assert page.evaluate("(it) => signUp(it)", arguments) == ACCOUNT
