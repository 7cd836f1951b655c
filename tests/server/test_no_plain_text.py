"""The whole flow, then a search of all that the server ever stored or logged."""

import base64
import hashlib
import hmac
import json

import pytest

from saltgate_auth.store.items import Key, Record
from saltgate_local.demo_evidence import holds
from tests.support.hooks import before_each_call, timing_out
from tests.support.wire import Account, Device

ADDRESS, CONTACTS = "198.51.100.77", ["joy.private@example.com", "+447911123456"]
PASSWORDS = ["first password", "second password", "third password"]
DEVICE_NAME = "The phone of Joy Smith"


def live_through_everything(stack, app):
    """Gives what must not be readable even with the keys, and what must not be without them."""
    account = Account("Joy Smith-Jones", app, PASSWORDS[0])
    secret, private = (
        [*PASSWORDS, ADDRESS],
        [account.name, "joy smith-jones", DEVICE_NAME, *CONTACTS],
    )

    def log_in(device, **fields):
        device.login(deviceName=DEVICE_NAME, **fields).ok()
        for session in (device.session, device.refresh().ok()):
            secret.extend([session["token"], session["refreshToken"]])
        verifier = hmac.digest(account.salt.encode(), account.password.encode(), "sha1").hex()
        private.extend([account.salt, verifier if account.classic else account.key().jwk["x"]])

    def ticket(device, purpose, code=None):
        code = code or device.code(purpose)
        secret.extend([code, device.ticket(purpose, code)])
        return secret[-1]

    phone, laptop = (Device(stack, account, address=ADDRESS) for _ in "12")
    phone.register().ok()
    assert (phone.register().rc, phone.login(PASSWORDS[1]).rc) == (10001, 30001)
    assert phone.login(bundleId=[PASSWORDS[0]]).rc == 50001
    with timing_out(stack):
        assert phone.login().rc == 20001
    log_in(phone.another(alg=None, address=ADDRESS))
    log_in(phone)
    for contact in CONTACTS:
        stack.services.clock.advance(60)
        phone.ask_contact_code(contact).ok()
        secret.append(phone.last_code())
        phone.with_password("setContact", code=secret[-1]).ok()
    recovery = phone.lock()
    secret += [form for code in recovery for form in (code, code.replace("-", ""))]
    log_in(laptop, ticket=ticket(laptop, "device"))
    ticket(laptop, "device", recovery[0])
    phone.change_password(PASSWORDS[1]).ok()
    phone.with_password("removeDevice", deviceId=laptop.id).ok()
    laptop.reset_password(PASSWORDS[2], ticket(laptop, "reset")).ok()
    log_in(laptop)
    laptop.with_password("deleteAccount").ok()
    sign_up_and_move(stack, app, secret, private)
    return secret, private


def sign_up_and_move(stack, app, secret, private):
    """Settings, a verified sign-up, a forgotten name, a rename, and their events."""
    names = ["ann.private@example.com", "ann.moved@example.org"]
    private += [*names, "The Name Of The App"]
    scheme = "hmac-time" if "hmac" in app else "signed-time"
    stack.apply(f'[apps."{app}-2"]\nname="{private[-1]}"\nscheme="{scheme}"\nsign_up="verified"')
    ann = Device(stack, Account(names[0], f"{app}-2", PASSWORDS[0]), address=ADDRESS)
    ann.ask_code("register").ok()
    secret.append(ann.last_code())
    ann.register(code=secret[-1]).ok()
    ann.call("sendCode", {"purpose": "name", "contact": names[0], "bundleId": f"{app}-2"}).ok()
    secret.append(ann.logged_in().set_contact(names[1]).ok()["refreshToken"])
    assert stack.deliver_events()
    assert found(secret + private, json.dumps(stack.events).encode()) == []


def items_in(terms):
    puts = [action["Put"] for action in terms.get("TransactItems", []) if "Put" in action]
    return [put for put in [terms, *puts] if "data" in put.get("Item", {})]


def found(values, haystack):
    # Six digits turn up by chance inside times and hex, so a code counts where it stands alone.
    alone = b" ".join(word for word in haystack.replace(b'"', b" ").split() if len(word) <= 8)
    return [value for value in values if holds(alone if len(value) == 6 else haystack, value)]


@pytest.mark.parametrize("app", ["demo", "demo-hmac"])
def test_nothing_private_reaches_a_table_or_a_log(stack, app, log):
    # Every request to DynamoDB, so that items since replaced or deleted are searched too.
    sent = []
    with before_each_call(stack, lambda _, request: sent.append(request.body)):
        secret, private = live_through_everything(stack, app)

    tables = {name: table for table, name in stack.services.parameters.tables.items()}
    sealed, opened = [], []
    for put in (put for body in sent for put in items_in(json.loads(body))):
        item = put["Item"]
        key = Key(Record, tables[put["TableName"]], item["pk"]["S"], item.get("sk", {}).get("S"))
        sealed.append(base64.b64decode(item["data"]["B"]))
        opened.append(stack.services.keys.unseal(sealed[-1], key.place(item["format"]["N"])))
    without_keys = b"\n".join([*sent, *sealed, json.dumps(log()).encode()])
    with_keys = b"\n".join(opened)

    guessable = [value for value in secret + private if len(value) < 30]
    plain_digests = [hashlib.sha256(value.encode()).hexdigest()[:32] for value in guessable]
    assert found(secret + private + plain_digests, without_keys) == []
    assert found(secret + plain_digests, with_keys) == []
    # The search does find what is there.
    assert set(private) - set(found(private, with_keys)) == {"joy smith-jones"}
