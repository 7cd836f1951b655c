"""Registering, and what an app's settings say about it."""

from dataclasses import replace

import saltgate
from saltgate_auth.accounts import lifecycle, lookups
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from tests.client.network import APPS, PASSWORD
from tests.support.authenticator import add_passkey, passkey_login, passkey_options
from tests.support.client_world import assert_raises
from tests.support.scenario import EITHER_SCHEME, Scene, equals, rare, scenario, task, usual
from tests.support.wire import Account, Device
from tests.support.world import NEW_PASSWORD

MIA, NEW_NAME = "mia@example.com", "mia@example.org"
SEND_CODE = scenario("POST /sendCode", outages=(20002,), atomic=False)


def _mia(world, sign_up="verified"):
    looks = (
        'name = "The Name Of The Shop"\ncolor = "#0a7f5a"\nhome_url = "https://shop.example.com/"'
    )
    world.stack.apply(f'[apps.shop]\n{looks}\nsign_up = "{sign_up}"')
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


@usual("POST /register", apps=EITHER_SCHEME)
def register(world):
    mia = Account("mia", world.account.app)
    request = world.stranger.prepare("register", mia.named | mia.credential(mia.password))
    return Scene(request, effects=[(lambda: world.password_works(mia.password, mia), False, True)])


@scenario("POST /register")
def register_a_taken_name(world):
    request = world.named("register", **world.account.credential(NEW_PASSWORD))
    return Scene(request, 10001, [(lambda: world.password_works(NEW_PASSWORD), False, False)])


@usual("GET /app")
def app(world):
    """Settings that cannot be read must not pass for the defaults."""
    request = replace(_mia(world).prepare("app", dpop=None), target="/app?bundleId=shop")
    return Scene(request, check_data=equals(request.send().ok()))


@rare("GET /app")
def an_unknown_app_with_a_dpop_proof(world):
    return Scene(replace(world.stranger.prepare("app"), target="/app?bundleId=no"), 50003)


@SEND_CODE
def send_a_sign_up_code(world):
    mia = _mia(world)
    request = mia.prepare("sendCode", mia.account.named | {"purpose": "register"})
    return Scene(request, check_data=lambda _: mia.register(code=mia.last_code()).ok())


@scenario("POST /register")
def register_with_a_code(world):
    mia = _mia(world)
    return _registration(world, mia, 0, code=mia.code("register"))


@rare("POST /register", apps=EITHER_SCHEME)
def register_in_another_language(world):
    scheme = "hmac-time" if world.account.classic else "signed-time"
    world.stack.apply(f'[apps.{world.account.app}-2]\nscheme = "{scheme}"\nsign_up = "verified"')
    mia = Device(world.stack, Account(MIA, f"{world.account.app}-2"))
    return _registration(world, mia, 0, code=mia.code("register"), language="zh")


@rare("POST /register")
def register_without_a_code(world):
    return _registration(world, _mia(world), 40008)


@scenario("POST /register")
def register_with_a_wrong_code(world):
    mia = _mia(world)
    mia.code("register")
    return _registration(world, mia, 40005, code="0")


@scenario("POST /register")
def register_where_sign_up_is_closed(world):
    return _registration(world, _mia(world, "invited"), 40008)


@SEND_CODE
def send_a_forgotten_name(world):
    """A failed send is answered like any other, as it shows that the address has an account."""
    body = {"purpose": "name", "contact": world.contact, "bundleId": "demo"}
    return Scene(world.stranger.prepare("sendCode", body))


@scenario("POST /setContact")
def rename(world):
    mia = _signed_up(world)
    mia.ask_contact_code(NEW_NAME).ok()
    body = {"code": mia.last_code(), **mia.proof("setContact")}

    def names():
        accounts = (replace(mia.account, name=name) for name in (MIA, NEW_NAME))
        return [one.name for one in accounts if world.password_works(one.password, one)]

    effects = [world.ends(mia), (names, [MIA], [NEW_NAME])]
    return Scene(world.with_token("setContact", body, mia), 0, effects, world.check_tokens(mia))


@rare("POST /register")
def register_a_name_that_was_given_up(world):
    _signed_up(world).set_contact(NEW_NAME).ok()
    mia = _mia(world)
    return _registration(world, mia, 0, code=mia.code("register"))


@rare("POST /setContact")
def rename_with_no_password(world):
    """Her stored salt is a decoy, which goes by the name."""
    mia, services = _signed_up(world), world.stack.services
    passkey = add_passkey(mia)

    def take_the_password(tx):
        found = lookups.by_user_id(tx, services.keys, mia.session["userId"])
        lifecycle.remove_password(tx, services.keys, *found)
        tx.put(user_key(found[0]), found[1])

    transact(services.tables, take_the_password)
    passkey_login(mia, passkey).ok()
    mia.ask_contact_code(NEW_NAME).ok()
    body = {"code": mia.last_code(), "passkey": passkey.get(passkey_options(mia, "confirm"))}
    return Scene(world.with_token("setContact", body, mia), check_data=world.check_tokens(mia))


@task("POST /register", APPS)
def client_register(joy):
    def act():
        user_id = joy.tablet.register("mia", PASSWORD)
        assert joy.tablet.login("mia", PASSWORD).user_id == user_id

    return act


@task("POST /register", APPS)
def client_register_a_taken_name(joy):
    return lambda: assert_raises(saltgate.AccountExists, joy.tablet.register, "joy", NEW_PASSWORD)
