"""Each scenario, then a search of all that the server stored, logged or published on the way.

Every value that crossed the wire is private, unless its field is named as public here or by the
scene. So a new field is searched for with no change to this file.
"""

import base64
import hashlib
import hmac
import json
import re
from contextlib import contextmanager, suppress
from unittest import mock
from urllib.parse import parse_qsl

import pytest

from saltgate_auth.store.items import Key, Record
from saltgate_local.demo_evidence import holds
from saltgate_local.stack import Stack
from tests.scenarios import SCENARIOS
from tests.support.clock import FakeClock
from tests.support.hooks import before_each_call, timing_out
from tests.support.scenario import send
from tests.support.stage import Stage
from tests.support.wire import Prepared

PUBLIC = {"userId", "sub", "sessionId", "sid", "bundleId", "client_id", "aud", "errorInfo"}
PUBLIC |= {"scheme", "purpose", "type", "grant_type", "error", "error_description"}
# Not readable even with the keys.
SECRET = {"password", "newPassword", "token", "refreshToken", "ticket", "code", "recoveryCodes"}
SECRET |= {"access_token", "id_token", "refresh_token", "code_verifier", "jwt", "proof"}


class Witness:
    """Sees every request to DynamoDB, so that items since replaced or deleted are searched too."""

    def __init__(self, stack):
        self.stack, self.written, self.values = stack, [], set()

    @contextmanager
    def watching(self):
        deliver = self.stack.request

        def request(method, target, headers=(), body=b"", *more):
            reply = deliver(method, target, headers, body, *more)
            self._note("", Prepared(None, method, target, headers, body).fields)
            self._note("token", [*more, *dict(headers).get("Authorization", "").split()[1:]])
            with suppress(ValueError):
                self._note("", json.loads(reply.body))
            self._note("", dict(parse_qsl(reply.headers.get("Location", "").partition("?")[2])))
            return reply

        with (
            mock.patch.object(self.stack, "request", request),
            before_each_call(self.stack, lambda _, sent: self.written.append(sent.body)),
        ):
            yield

    def _note(self, name, value):
        if isinstance(value, dict):
            for field in value.items():
                self._note(*field)
        elif isinstance(value, list):
            for one in value:
                self._note(name, one)
        elif isinstance(value, str) and (len(value) >= 10 or re.fullmatch(r"\d{6,}", value)):
            self.values.add((name, value))  # Anything shorter turns up by chance.

    def items(self):
        """Each as it is stored, and as it is opened."""
        services = self.stack.services
        tables = {name: table for table, name in services.parameters.tables.items()}
        for terms in map(json.loads, self.written):
            for put in [terms, *map(as_put, terms.get("TransactItems", []))]:
                if "data" in (item := put.get("Item", {})):
                    place = tables[put["TableName"]], item["pk"]["S"], item.get("sk", {}).get("S")
                    sealed = base64.b64decode(item["data"]["B"])
                    label = Key(Record, *place).place(item["format"]["N"])
                    yield sealed, services.keys.unseal(sealed, label)


def as_put(action):
    if update := action.get("Update"):
        values = {name[1:]: value for name, value in update["ExpressionAttributeValues"].items()}
        return update | {"Item": update["Key"] | values}
    return action.get("Put", {})


def found(values, haystack):
    # Six digits turn up by chance inside times and hex, so a code counts where it stands alone.
    alone = b" ".join(word for word in haystack.replace(b'"', b" ").split() if len(word) <= 8)

    def is_there(value):
        if isinstance(value, bytes):
            return value in haystack
        return holds(alone if len(value) == 6 else haystack, value)

    return sorted(filter(is_there, values), key=repr)


def digests(values):
    guessable = (value for value in values if isinstance(value, str) and len(value) < 30)
    return {hashlib.sha256(value.encode()).hexdigest()[:32] for value in guessable}


def search(witness, lines, private=(), public_fields=(), secret_fields=()):
    """Asserts that nothing is readable, and gives what the keys open."""
    secret = {value for name, value in witness.values if name in {*SECRET, *secret_fields}}
    secret |= {value.replace("-", "") for value in secret}
    secret |= {
        code for sent in witness.stack.outbox for code in re.findall(r"\d{6,}", sent["text"])
    }
    hidden = {value for name, value in witness.values if name not in {*PUBLIC, *public_fields}}
    hidden |= {value.lower() for value in hidden} | secret | {*private}
    items = list(witness.items())
    published = json.dumps([lines, witness.stack.events]).encode()
    without_keys = b"\n".join([*witness.written, *(sealed for sealed, _ in items), published])
    with_keys = b"\n".join(opened for _, opened in items)
    assert found(hidden | digests(hidden), without_keys) == []
    assert found(secret | digests(hidden), with_keys) == []
    return without_keys, with_keys


@pytest.fixture(scope="module")
def stage(dynamodb_endpoint):
    with Stack(dynamodb_endpoint=dynamodb_endpoint, clock=FakeClock()) as stack:
        witness = Witness(stack)
        with witness.watching():
            stage = Stage(stack)
        stage.witness = witness
        yield stage


def test_the_search_finds_what_is_there(stage, log):
    witness = Witness(stage.stack)
    witness.written, witness.values = [*stage.witness.written], {*stage.witness.values}
    with stage.set(SCENARIOS["login-login-hmac"]) as scene, witness.watching():
        scene.send().ok()
    account, session = stage.world.account, stage.world.laptop.session
    verifier = hmac.digest(account.salt.encode(), account.password.encode(), "sha1").hex()
    private = {account.name, account.salt, verifier, stage.world.contact, "The phone of Joy Smith"}
    without_keys, with_keys = search(witness, log(), private)
    assert {*found(private, with_keys)} == private
    assert found([session["userId"]], without_keys)
    assert {("password", account.password), ("token", session["token"])} <= witness.values


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_nothing_private_reaches_a_table_a_log_or_an_event(stage, log, scenario):
    witness, stack = Witness(stage.stack), stage.stack
    witness.values |= stage.witness.values
    stack.events.clear()
    with witness.watching(), stage.set(scenario) as scene:
        lines, calls = log(), len(witness.written)
        answer = scene.send()
        own_lines, wrote = log(), any(b"TransactItems" in it for it in witness.written[calls:])
        stack.deliver_events()
        if scenario.usual and " " in scenario.route:  # An error must not quote the request.
            fields = scene.request.fields
            send(scene.request.with_fields({name: [value] for name, value in fields.items()}))
            with timing_out(stack):
                scene.send()
    lines += own_lines + log()
    search(witness, lines, scene.private, scene.public_fields, scene.secret_fields)
    if wrote and scenario.route.startswith("POST") and answer.rc == 0:
        assert any(line.get("message") == "audit" for line in own_lines), "It has no audit line."
