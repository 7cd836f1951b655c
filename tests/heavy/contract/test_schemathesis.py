"""Generated requests, well formed and not, over real HTTP: no 5xx, and no reply off the schema."""

import itertools
import json
from collections import Counter
from urllib.parse import urlencode

import pytest
import requests
import schemathesis
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi import checks

from saltgate_local.gateway import MAX_HEAD_BYTES
from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.contract.pages import ENVELOPED, OPERATIONS, ROOT
from tests.heavy.contract import tour
from tests.migration import moving
from tests.server.oidc.party import Party
from tests.support import authenticator
from tests.support.clock import FakeClock
from tests.support.wire import new_user

CHECKS = [
    not_a_server_error,
    checks.status_code_conformance,
    checks.content_type_conformance,
    checks.response_headers_conformance,
    checks.response_schema_conformance,
]
REPEATABLE = ("register", "getSalt", "login", "sendCode", "setDeviceLock")
REPEATABLE += ("startTotp", "passkeyOptions", "approve")

_numbers = itertools.count()


@pytest.fixture(scope="module")
def served():
    parameters = {"AddressLimit": 10**6, "CodeResendSeconds": 0}
    with (
        Stack(parameters, clock=FakeClock()) as stack,
        running(stack) as url,
        requests.Session() as http,
    ):
        http.trust_env = False
        tour.apply_settings(stack)
        yield stack, url, http


@pytest.fixture(scope="module")
def schema():
    return schemathesis.openapi.from_path(ROOT / "openapi.yaml")


def explore(served, schema, operation, examples, insider=None):
    """Sends the generated cases, and counts the replies by `rc` or else by status."""
    _, url, http = served
    method, path = operation
    codes = Counter()
    cases = st.one_of(schema[path][method].as_strategy(generation_mode=m) for m in GenerationMode)

    @settings(max_examples=examples, phases=[Phase.generate])
    @given(cases, st.data())
    def send(case, data):
        headers = insider.let_in(case, data.draw) if insider else None
        response = case.call(base_url=url, session=http, headers=headers, allow_redirects=False)
        if response.status_code == 431 and len(response.request.url) > MAX_HEAD_BYTES / 2:
            return  # The gateway's own limit: no function sees such a request.
        case.validate_response(response, checks=CHECKS)
        rc = response.json()["rc"] if operation in ENVELOPED else response.status_code
        codes[rc] += 1
        if insider:
            insider.note(rc)

    send()
    return codes


class Insider:
    """Puts live values in the fields that no generator could guess, and leaves the others alone."""

    def __init__(self, served, operation):
        self._stack, url, _ = served
        self._method, self._route = operation[0], operation[1][1:]
        self._url = f"{url}/{self._route}"
        self._origin = url.replace("127.0.0.1", "localhost")
        self._by_app = {}

    def let_in(self, case, draw):
        fields = case.query if self._method == "GET" else case.body
        fields = fields if isinstance(fields, dict) else {}
        # The fields that were generated tell the scheme.
        is_signed = fields.keys() & {"proof", "publicKey", "request"}
        self._app = "demo" if is_signed else "demo-hmac"
        if self._app not in self._by_app:
            self._by_app[self._app] = self._new_account()
        device, live = self._by_app[self._app]
        live = live | device.proof(self._route, htu=self._url, newKey=live.get("publicKey"))
        if self._route == "register":
            live |= {"account": f"mia{next(_numbers)}"}
        if self._route == "addPasskey":
            options = authenticator.passkey_options(device, "register")
            fields["passkey"] = authenticator.Passkey(origin=self._origin).create(options)
            fields |= {} if is_signed else {"password": ""}
        elif self._route == "migrate":
            request = moving.prepare(device, device.account.password, htu=self._url)
            live |= json.loads(request.body)
        for name in live.keys() & {"bundleId", "nonce", "account"}:
            fields.setdefault(name, "")
        guessed = sorted(name for name in live if isinstance(fields.get(name), str))
        left_alone = draw(st.none() | st.sampled_from(guessed)) if guessed else None
        fields.update({name: live[name] for name in guessed if name != left_alone})

        if self._route == "migrate":
            return {"DPoP": device.dpop("migrate", htu=self._url)}
        token = device.session["token"]
        proof = device.dpop(self._route, token, htu=self._url, htm=self._method)
        return {"Authorization": f"DPoP {token}", "DPoP": proof}

    def note(self, rc):
        """A change or a throttle makes the live values worthless."""
        if rc == 30004 or (rc == 0 and self._method == "POST" and self._route not in REPEATABLE):
            del self._by_app[self._app]

    def _new_account(self):
        if self._route == "migrate":
            return tour.waiting_to_move_in(self._stack, f"joy{next(_numbers)}"), {}
        device = new_user(self._stack, f"joy{next(_numbers)}", self._app)
        contact = f"{device.account.name}@example.com"
        live = device.account.named | {"deviceId": device.id, "contact": contact, **device.session}
        live |= device.account.credential("another password", "newPassword")
        if self._route == "setContact":
            device.ask_contact_code(contact).ok()
            live["code"] = device.last_code()
        elif self._route == "verifyCode":
            live["code"] = device.lock()[0]
        elif self._route == "resetPassword":
            live["ticket"] = device.ticket("reset", device.lock()[0])
        elif self._route == "setTotp":
            live["code"] = authenticator.start_totp(device).code()
        elif self._route == "removeFactor":
            live["factorId"] = authenticator.set_totp(device).factor_id
        elif self._route == "approve":
            live["request"] = urlencode(Party(self._stack).asking())
        return device, live


@pytest.mark.parametrize("operation", OPERATIONS, ids=" ".join)
def test_as_a_stranger(served, schema, operation):
    assert explore(served, schema, operation, examples=12)


@pytest.mark.parametrize("operation", ENVELOPED, ids=" ".join)
def test_with_a_token_and_right_proofs(served, schema, operation):
    insider = Insider(served, operation)
    codes = explore(served, schema, operation, examples=25, insider=insider)
    if not codes[0]:  # Which cases are drawn changes with the source, and may miss every good one.
        codes = explore(served, schema, operation, examples=150, insider=insider)
    assert codes[0], f"No request got through: {codes}"
