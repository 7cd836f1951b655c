"""What release 0.2.0 added to the routes. Its answers are recorded, so this cannot change."""

from dataclasses import replace

from saltgate_local.stack import Stack
from tests.migration.moving import migrate
from tests.release.recordings import admin
from tests.release.story import recording
from tests.server.oidc import party
from tests.support import authenticator
from tests.support.clock import FakeClock
from tests.support.wire import Account, Device, Key, new_user

SETTINGS = """
[apps.shop]
name = "Shop"
sign_up = "verified"
color = "#0a7f5a"
home_url = "https://shop.example.com/"

[apps.club]
sign_up = "invited"
migration = true
"""
OLD_PASSWORD, OLD_MD5 = "password", "5f4dcc3b5aa765d61d8327deb882cf99"


def play(folder, part):
    with Stack({}, folder, clock=FakeClock()) as stack, recording(stack) as exchanges:
        stack.apply(party.SETTINGS + SETTINGS, party.ENVIRON)
        PARTS[part](stack, folder)
    return exchanges


def import_user(folder, clock, name, app):
    table = folder / "users.csv"
    table.write_text(f"id,username,password_hash\nold-{name},{name},{OLD_MD5}\n")
    admin(folder, clock, "import", table, "--app", app, "--hash", "md5(password)")


def signing_up(stack, folder):
    mia = Device(stack, Account("mia@example.com", "shop"))
    for app in ("shop", "club", "demo-hmac", "another"):
        replace(mia.prepare("app", dpop=None), target=f"/app?bundleId={app}").send()
    mia.register()
    mia.register(code="0")
    mia.register(code=mia.code("register"), language="zh").ok()
    mia.call("sendCode", {"purpose": "name", "contact": "mia@example.com", "bundleId": "shop"}).ok()
    admin(folder, stack.services.clock, "roles", "mia@example.com", "--app", "shop", "--add", "a")
    mia.logged_in(jwt=True).me().ok()
    mia.session = mia.call(
        "refresh", {"refreshToken": mia.session["refreshToken"], "jwt": True}
    ).ok()
    mia.set_contact("mia@example.org").ok()
    Device(stack, Account("mia", "club")).register()


def moving_in(stack, folder):
    import_user(folder, stack.services.clock, "joy", "club")
    device = Device(stack, Account("joy", "club"))
    device.login()
    migrate(device, "wrong")
    migrate(device, OLD_PASSWORD).ok()
    device.logged_in().me().ok()
    device.call("migrate", {"account": "joy", "bundleId": "demo", "sealed": ""})


def factors(stack, _):
    phone = new_user(stack, app="strict")
    phone.me().ok()
    phone.with_token("sessions")
    phone.with_password("setTotp", code="0")
    passkey, app = authenticator.add_passkey(phone, name="Joy's"), authenticator.set_totp(phone)
    phone.set_contact().ok()
    laptop = phone.another()
    laptop.login()
    laptop.reset_password("new password", laptop.ticket("reset"))
    authenticator.verify_totp(laptop, app.wrong_code())
    authenticator.totp_login(laptop, app)
    authenticator.passkey_login(laptop, passkey, origin="https://another.example")
    authenticator.passkey_login(laptop, passkey).ok()
    authenticator.factors(laptop)
    for route in ("me", "sessions", "devices"):
        laptop.with_token(route).ok()
    laptop.with_password("removeFactor", factorId="another")
    authenticator.with_passkey(laptop, passkey, "removeFactor", factorId=app.factor_id).ok()
    laptop.change_password("second password").ok()


def openid_connect(stack, _):
    browser, web = new_user(stack, "ann"), party.Party(stack)
    browser.set_contact("ann@example.com").ok()
    for path in ("/.well-known/openid-configuration", "/.well-known/jwks.json", "/"):
        party.send(stack, "GET", path)
    party.send(stack, "GET", "/page/none")
    stack.services.clock.advance(3000)
    web.approve(browser, max_age="1")
    for method in ("GET", "POST"):
        web.authorize(method, client_id="nobody")
        web.authorize(method, redirect_uri="https://another.example/")
        web.authorize(method, response_type="token")
        web.log_in(browser, method, scope="openid email profile")
        web.userinfo(method=method).ok()
        web.userinfo("made up", method)
        hint = {"id_token_hint": web.tokens["id_token"], "state": "the state"}
        web.end_session(method, post_logout_redirect_uri=party.GOODBYE, **hint)

    native = party.Party(stack, "native", Key("ES256"))
    native.authorize(code_challenge=None, code_challenge_method=None)
    native.redeem(native.code(browser), code_verifier="x" * 43)
    for client in (native, web):
        client.log_in(browser)
        client.userinfo().ok()
        client.refresh().ok()
        for token in (client.tokens["access_token"], browser.session["token"], "made up"):
            client.introspect(token)
    browser.with_token("sessions").ok()
    web.redeem("made up")
    web.token({"grant_type": "password"})
    web.token({"grant_type": "refresh_token"})
    web.refresh(scope="openid email")
    web.refresh(headers={"Authorization": party.basic("web", "wrong")})
    web.refresh(headers={"DPoP": "not a proof"})
    posted = {"client_id": "web", "client_secret": party.SECRET}
    web.refresh(headers={"Authorization": None}, **posted).ok()
    web.revoke()
    web.refresh()


PARTS = {part.__name__: part for part in (signing_up, moving_in, factors, openid_connect)}
