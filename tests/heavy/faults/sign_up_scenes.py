"""Scenes that depend on an app's settings: signing up, renaming, and JWTs."""

from dataclasses import replace

from tests.heavy.faults.world import EMAIL, Scene, equals, scene
from tests.support.wire import Account, Device

MIA, NEW_NAME = "mia@example.com", "mia@example.org"


def _mia(world, sign_up="verified"):
    world.stack.apply(f'[apps.shop]\nname = "The Shop"\nsign_up = "{sign_up}"')
    return Device(world.stack, Account(MIA, "shop"))


def _signed_up(world):
    mia = _mia(world)
    mia.register(code=mia.code("register")).ok()
    return mia.logged_in()


def _registration(world, mia, rc, **fields):
    account = mia.account
    request = mia.prepare("register", account.named | account.credential(account.password) | fields)
    return Scene(
        request, rc, [(lambda: world.password_works(account.password, account), False, not rc)]
    )


@scene()
def app(world):
    """Settings that cannot be read must not pass for the defaults."""
    request = replace(_mia(world).prepare("app", dpop=None), target="/app?bundleId=shop")
    return Scene(request, check_data=equals(request.send().ok()))


@scene()
def send_a_sign_up_code(world):
    mia = _mia(world)
    request = mia.prepare("sendCode", mia.account.named | {"purpose": "register"})
    return Scene(request, check_data=lambda _: mia.register(code=mia.last_code()).ok())


@scene()
def register_with_a_code(world):
    mia = _mia(world)
    return _registration(world, mia, 0, code=mia.code("register"))


@scene()
def register_with_a_wrong_code(world):
    mia = _mia(world)
    mia.code("register")
    return _registration(world, mia, 40005, code="0")


@scene()
def register_where_sign_up_is_closed(world):
    return _registration(world, _mia(world, "invited"), 40008)


@scene()
def send_a_forgotten_name(world):
    """A failed send is answered like any other, as it shows that the address has an account."""
    body = {"purpose": "name", "contact": EMAIL, "bundleId": "demo"}
    return Scene(world.stranger.prepare("sendCode", body))


@scene()
def rename(world):
    mia = _signed_up(world)
    mia.ask_contact_code(NEW_NAME).ok()
    body = {"code": mia.last_code(), **mia.proof("setContact")}

    def names():
        accounts = (replace(mia.account, name=name) for name in (MIA, NEW_NAME))
        return [one.name for one in accounts if world.password_works(one.password, one)]

    effects = [world.ends(mia), (names, [MIA], [NEW_NAME])]
    return Scene(world.with_token("setContact", body, mia), 0, effects, world.check_tokens(mia))


def _has_a_jwt(world, device):
    def check(data):
        world.check_tokens(device)(data)
        assert data["jwt"].count(".") == 2

    return check


@scene()
def login_with_a_jwt(world):
    sessions = (lambda: len(world.browser.with_token("sessions").ok()["sessions"]), 3, 4)
    request = world.stranger.prepare_login(jwt=True)
    return Scene(request, 0, [sessions], _has_a_jwt(world, world.stranger))


@scene()
def refresh_with_a_jwt(world):
    browser = world.browser
    request = browser.prepare(
        "refresh", {"refreshToken": browser.session["refreshToken"], "jwt": True}
    )
    return Scene(request, 0, [(lambda: browser.me().rc, 0, 40004)], _has_a_jwt(world, browser))
