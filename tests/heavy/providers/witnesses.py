"""`oidc-provider` as the provider `corp`, and `emulate` as Google, Apple, GitHub and Microsoft."""

import json
from contextlib import contextmanager
from pathlib import Path

from tests.heavy.oidc.provider import free_port, node
from tests.support.provider import CLIENT_ID, ENVIRON, SECRET, provider_table

# Joy's address at each. Microsoft's emulator sends no `xms_edov`, so that one is not trusted.
EMAILS = {
    "corp": "joy@corp.example.com",
    "google": "joy@gmail.com",
    "apple": "joy@icloud.com",
    "github": "joy@example.org",
    "microsoft": "joy@outlook.com",
}


class Witnesses:
    environ = ENVIRON

    def __init__(self, ports):
        self.urls = {name: f"http://127.0.0.1:{port}" for name, port in ports.items()}

    def settings(self, app="demo"):
        """The providers' part of a settings file."""
        return "".join(
            provider_table(app, name, "oidc" if name == "corp" else name, url, trust_email=True)
            for name, url in self.urls.items()
        )

    def approve(self, page, name):
        """Logs Joy in, on the provider's page."""
        if name != "corp":
            page.get_by_role("button").filter(has_text=EMAILS[name]).click()
            return
        page.locator("[name=login]").fill("joy")
        page.locator("[name=password]").fill("any")
        page.get_by_role("button", name="Sign-in").click()
        page.get_by_role("button", name="Continue").click()


@contextmanager
def witnesses_for(stack_url):
    """They send browsers back to this URL alone."""
    ports = {name: free_port() for name in EMAILS}
    given = {"stack": stack_url, "ports": ports, "clientId": CLIENT_ID, "secret": SECRET}
    script = Path(__file__).with_suffix(".mjs")
    with node(script, json.dumps(given | {"emails": EMAILS})) as process:
        try:
            assert any(line == "ready\n" for line in process.stdout), "Run `npm ci` in clients/js."
            yield Witnesses(ports)
        finally:
            process.terminate()
