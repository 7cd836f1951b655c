"""Real exchanges for the routes, fields and refusals that the story of release 0.1.0 lacks."""

import json
from dataclasses import replace
from unittest import mock
from urllib.parse import urlencode

from saltgate_auth import errors
from tests.contract.pages import ENVELOPED
from tests.migration import moving
from tests.server.oidc import party
from tests.support import authenticator
from tests.support.wire import Account, Device, new_user

SHOP = """
[apps.shop]
sign_up = "verified"
color = "#0a7f5a"
home_url = "https://shop.example.com/"

[apps.hmac-then-signed]
scheme = "{scheme}"
migration = {migration}
"""


def apply_settings(stack, *, moving_in=True):
    scheme = "signed-time" if moving_in else "hmac-time"
    shop = SHOP.format(scheme=scheme, migration=json.dumps(moving_in))
    stack.apply(party.SETTINGS + shop, party.ENVIRON)


class _Moving(Account):
    classic = False


def waiting_to_move_in(stack, name):
    """A device whose account was made under hmac-time, in an app that is signed-time now."""
    apply_settings(stack, moving_in=False)
    account = new_user(stack, name, "hmac-then-signed").account
    apply_settings(stack)
    return Device(stack, _Moving(**vars(account)))


def moving_in(stack):
    device = waiting_to_move_in(stack, "joy")
    moving.migrate(device, "wrong")
    moving.migrate(device, device.account.password).ok()
    device.call("migrate", {"account": "joy", "bundleId": "demo", "sealed": ""})


def signing_up(stack):
    mia = Device(stack, Account("mia@example.com", "shop"))
    for target in ("/app?bundleId=shop", "/app?bundleId=another"):
        replace(mia.prepare("app", dpop=None), target=target).send()
    mia.register()
    mia.register(code="0")
    mia.register(code=mia.code("register"), language="zh").ok()
    mia.call("sendCode", {"purpose": "name", "contact": "mia@example.com", "bundleId": "shop"}).ok()
    mia.logged_in(jwt=True).set_contact("mia@example.org").ok()


def factors(stack):
    phone = new_user(stack, app="strict")
    phone.with_token("sessions")
    phone.call("refresh", {"refreshToken": phone.session["refreshToken"], "jwt": True})
    phone.with_password("setTotp", code="0")
    passkey, app = authenticator.add_passkey(phone, name="Joy's"), authenticator.set_totp(phone)
    phone.set_contact().ok()
    laptop = phone.another()
    laptop.reset_password("new password", laptop.ticket("reset"))
    authenticator.totp_login(laptop, app)
    authenticator.passkey_login(laptop, passkey).ok()
    authenticator.factors(laptop)
    authenticator.with_passkey(laptop, passkey, "removeFactor", factorId=app.factor_id).ok()
    laptop.change_password("second password").ok()


def openid_connect(stack):
    browser, web = new_user(stack, "ann"), party.Party(stack)
    browser.set_contact("ann@example.com").ok()
    for path in ("/.well-known/openid-configuration", "/.well-known/jwks.json", "/", "/page/none"):
        party.send(stack, "GET", path)
    stack.services.clock.advance(3000)
    web.approve(browser, max_age="1")
    for method in ("GET", "POST"):
        web.authorize(method, client_id="nobody")
        web.authorize(method, response_type="token")
        web.log_in(browser, method, scope="openid email profile")
        web.userinfo(method=method).ok()
        web.userinfo("made up", method)
        web.end_session(method)
    browser.with_token("sessions").ok()
    for client in (web, party.Party(stack, "native")):
        for token in (web.tokens["access_token"], "made up"):
            client.introspect(token)
    web.redeem("made up")
    web.refresh().ok()
    web.revoke()


def common_failures(stack):
    """What any route may meet: a bad or huge request, a bad proof, an outage and a bug."""
    device = new_user(stack, "eve", "demo-hmac", alg=None)
    fields = device.account.named | {"password": "789", "newPassword": "789", "purpose": "reset"}
    fields |= {"code": "1", "ticket": "t", "enabled": True, "deviceId": "d", "factorId": "f"}
    fields |= {"refreshToken": device.session["refreshToken"], "request": ""}
    for method, path in ENVELOPED:

        def send(fields, method=method, path=path, **headers):
            headers["Authorization"] = f"Bearer {device.session['token']}"
            if method == "GET":
                return stack.request(method, f"{path}?{urlencode(fields)}", headers, b"")
            return stack.request(method, path, headers, json.dumps(fields).encode())

        send(dict.fromkeys([*fields, "all"], 1))
        send({"padding": "x" * 17_000})
        send(fields, DPoP="not a proof")
        for failure in (errors.Outage("test"), RuntimeError()):
            with mock.patch.object(stack.services.tables, "read", side_effect=failure):
                send(fields)


PARTS = (moving_in, signing_up, factors, openid_connect, common_failures)
