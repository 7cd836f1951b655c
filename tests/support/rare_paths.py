"""Walks that make each function's rarest AWS calls, which its role must allow like any other."""

from unittest import mock

from saltgate_auth.accounts import lookups, names
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from saltgate_local.stack import Stack
from tests.migration import moving
from tests.server.oidc import party
from tests.support import authenticator
from tests.support.rows import Notes
from tests.support.wire import Account, Device, new_user

SETTINGS = f"""{party.SETTINGS}
[apps.verified]
sign_up = "verified"
"""


class ColdStack(Stack):
    """Each function starts in a new container, on tables that have no check value yet."""

    def __init__(self, **options):
        super().__init__(**options)
        self.started = set()

    def invoke(self, function_dir, event):
        if function_dir not in self.started:
            self.started.add(function_dir)
            check = {"TableName": self.tables["SaltsTable"], "Key": {"pk": {"S": "check"}}}
            self.client("dynamodb").delete_item(**check)
            self.services = self.new_services(self.services.clock)
        return super().invoke(function_dir, event)


def take_all(stack, contact):
    stack.apply(SETTINGS, party.ENVIRON)
    for walk in (passwords, factors, renaming, other_clients, moving_in):
        walk(stack, contact)
        stack.services.clock.advance(86400)  # for the day's quotas
    stack.deliver_events()
    stack.invoke("events", {"resend": True})


def replayed(device, route, request, token=True):
    """A replay uses a stranger's counters, and its refusal checks conditions of its own."""
    header = device.dpop(route, device.session["token"] if token else None)
    device.call(route, dpop=header)  # refused, and so spent
    with mock.patch.object(device, "dpop", return_value=header):
        return request().rc


def with_every_verdict(device, route, request, token=True):
    """`request(password)`: wrong and right in a replay, then wrong and right afresh."""
    assert replayed(device, route, lambda: request("wrong"), token) == 30001
    assert replayed(device, route, lambda: request(None), token) == 30003
    assert request("wrong").rc == 30001
    return request(None).ok()


def proving(device, route, **fields):
    device.another().login()  # a session for the route to tidy away
    return with_every_verdict(
        device, route, lambda word: device.with_password(route, word, **fields)
    )


def as_in_format_1(device):
    """Takes the account's look-ups away."""
    keys = device.stack.services.keys

    def change(tx):
        account_key = names.find(tx, keys, device.account.app, device.account.name)
        user = tx.get(user_key(account_key))
        lookups.remove(tx, account_key, lookups.keys_of(keys, account_key, user))
        user.has_lookups = False
        tx.put(user_key(account_key), user)

    transact(device.stack.services.tables, change)
    return device


def passwords(stack, contact):
    phone = Device(stack, Account("joy"))
    phone.register().ok()
    phone.get_salt().ok()
    with_every_verdict(phone, "login", phone.login, token=False)

    for route in ("me", "sessions", "devices"):
        phone.with_token(route).ok()
    phone.call("app")
    phone.ask_contact_code(contact).ok()
    proving(phone, "setContact", code=phone.last_code())
    stack.services.clock.advance(60)
    phone.set_contact(contact.replace("1", "2")).ok()  # tells the old contact
    proving(phone, "removeDevice", deviceId=phone.another().logged_in().id)
    with_every_verdict(phone, "changePassword", lambda word: phone.change_password("new", word))
    recovery_codes = proving(phone, "setDeviceLock", enabled=True)["recoveryCodes"]

    laptop = phone.another(address="203.0.113.2")
    assert [laptop.get_salt().rc for _ in range(2)] == [40002, 40002]
    assert laptop.verify("device", "000").rc == 40005
    laptop.login(ticket=laptop.ticket("device")).ok()
    ticket = phone.ticket("reset", recovery_codes[0])
    phone.reset_password("newer", ticket).ok()

    first = phone.logged_in().session["refreshToken"]
    phone.refresh().ok()
    phone.refresh().ok()
    assert phone.refresh(first).rc == 40003
    phone.logged_in().with_token("logout").ok()
    phone.logged_in()
    assert replayed(phone, "logout", lambda: phone.with_token("logout", {"all": True})) == 30003
    phone.with_token("logout", {"all": True}).ok()
    new_user(stack, "twin").set_contact(contact).ok()  # so the contact's look-up outlives her
    phone.logged_in().code("reset")  # a code for the deletion to tidy away
    Notes(phone).put("note", "and a row")
    with_every_verdict(
        phone, "deleteAccount", lambda word: phone.with_password("deleteAccount", word)
    )


def factors(stack, contact):
    phone = new_user(stack, "tom")
    phone.set_contact(contact).ok()
    as_in_format_1(phone)

    options = [authenticator.passkey_options(phone, "register") for _ in range(4)]

    def add_passkey(word):
        answer = authenticator.Passkey().create(options.pop())
        return phone.with_password("addPasskey", word, passkey=answer)

    passkey = with_every_verdict(phone, "addPasskey", add_passkey)
    phone.with_token("factors").ok()
    intruder = phone.another().logged_in()
    authenticator.add_passkey(intruder)
    phone.with_password("removeDevice", deviceId=intruder.id).ok()  # tells of that passkey's end
    proving(phone, "removeFactor", factorId=passkey["factorId"])
    proving(phone, "setTotp", code=authenticator.start_totp(phone).code())

    strict = new_user(stack, "tom", "strict")
    strict.another().logged_in()
    authenticator.add_passkey(strict)  # ends that other session


def renaming(stack, contact):
    phone = Device(stack, Account(contact, "verified"))
    phone.register(code=phone.code("register")).ok()
    phone.logged_in().set_contact(contact.replace("1", "3")).ok()


def other_clients(stack, contact):
    phone, web = new_user(stack, "olga"), party.Party(stack)
    as_in_format_1(phone).logged_in(jwt=True)
    body = {"refreshToken": phone.session["refreshToken"], "jwt": True}
    phone.session = as_in_format_1(phone).call("refresh", body).ok()
    web.log_in(as_in_format_1(phone))
    web.key = phone.key
    tokens = web.log_in(phone)
    web.userinfo().ok()
    proof = {"dpop": web.proof("GET", party.CALLBACK, tokens["access_token"]), "htm": "GET"}
    assert web.is_active(tokens["access_token"], htu=party.CALLBACK, **proof)
    web.authorize(id_token_hint=tokens["id_token"])
    web.revoke(tokens["access_token"])
    web.end_session(id_token_hint=web.log_in(phone)["id_token"])
    code = web.code(phone)
    assert [web.redeem(code).status for _ in range(2)] == [200, 400]


def moving_in(stack, contact):
    stack.apply('[apps.old]\nscheme = "hmac-time"')
    phone = Device(stack, Account("mo", "old"))
    phone.call("register", phone.account.named | {"password": "old password"}).ok()
    stack.apply('[apps.old]\nscheme = "signed-time"\nmigration = true')
    assert [moving.migrate(phone, "wrong").rc for _ in range(2)] == [30001, 30001]
    moving.migrate(phone, "old password").ok()
