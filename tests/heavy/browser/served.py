"""A served stack, and Python devices beside the browser."""

import re
import time
from unittest.mock import Mock

from saltgate import Client, MemoryStorage

ACCOUNT = "joy.smithers"
CONTACT = "smithers@example.com"
PASSWORD = "tiny owls read maps"
NEW_PASSWORD = "big cats draw charts"
# For tests that do not depend on the scheme: this one costs no Argon2id.
QUICK = "demo-hmac"
OWN_APP = "notes-hmac"
DEVICES, FACTORS = "Devices and sessions", "Passkeys and two-factor login"


class RunningClock:
    """The real time, as the browser has it, unless a test moves the server ahead."""

    ahead = 0

    def now(self):
        return time.time() + self.ahead

    def sleep(self, seconds):
        pass


class Site:
    def __init__(self, stack, url, clock):
        self.stack, self.url, self.clock = stack, url, clock
        stack.request = self._requests = Mock(wraps=stack.request)

    def received(self):
        """Every API request's target, headers and body. Chromium does not report all bodies."""
        return "\n".join(
            f"{target} {dict(headers)} {body.decode()}"
            for (_, target, headers, body, *_), _ in self._requests.call_args_list
        )

    def python(self, app, **options):
        scheme = "hmac-time" if app.endswith("-hmac") else "signed-time"
        return Client(self.url, app, scheme=scheme, storage=MemoryStorage(), **options)

    def member(self, app, account=ACCOUNT, **options):
        """A new account with a contact, logged in on a Python device."""
        client = self.python(app, **options)
        client.register(account, PASSWORD)
        client.login(account, PASSWORD)
        client.send_code("contact", CONTACT)
        client.set_contact(PASSWORD, self.last_code())
        return client

    def add_app(self, settings="", app=OWN_APP):
        """An app under the quick scheme, with these lines of a settings file."""
        self.stack.apply(f'[apps.{app}]\nscheme = "hmac-time"\n{settings}')
        return app

    def last_code(self):
        texts = " ".join(message["text"] for message in self.stack.outbox)
        return re.findall(r"(?<![\d+])\d{6,}", texts)[-1]
