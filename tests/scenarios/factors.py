"""Authenticator apps and passkeys."""

import base64

from tests.client.network import (
    PASSWORD,
    URL,
    totp_code,
)
from tests.support import authenticator
from tests.support.authenticator import (
    AuthenticatorApp,
    Passkey,
    add_passkey,
    factors,
    log_in_with,
    passkey_login,
    passkey_options,
    set_totp,
    verify_totp,
)
from tests.support.client_world import reads
from tests.support.scenario import Scene, equals, rare, scenario, task, usual
from tests.support.wire import b64, new_user
from tests.support.world import NEW_PASSWORD

LOGIN = scenario("POST /login", outages=(40001,))


def _counts_factors(world, before, after):
    return lambda: len(factors(world.laptop)), before, after


def _forms(*keys):
    return [form for key in keys for form in (key, b64(key), key.hex())]


def _must_enrol(world):
    world.stack.apply('[apps.strict]\nsecond_factor = "required"')
    return new_user(world.stack, "Tom Smith-Jones", "strict")


@usual("POST /startTotp")
def start_totp(world):
    def check(data):
        code = AuthenticatorApp(data["secret"], world.clock).code()
        world.laptop.with_password("setTotp", code=code).ok()

    return Scene(world.with_token("startTotp"), check_data=check)


@usual("POST /setTotp")
def set_up_totp(world):
    def check(data):
        world.stranger.verify("device", data["recoveryCodes"][0]).ok()

    apps = [authenticator.start_totp(world.laptop) for _ in ("abandoned", "used")]
    request = world.with_password("setTotp", code=apps[1].code())
    effects = [_counts_factors(world, 0, 1), world.ends(world.browser)]
    return Scene(request, 0, effects, check, _forms(*(base64.b32decode(it.secret) for it in apps)))


@rare("POST /setTotp")
def set_up_totp_with_a_wrong_code(world):
    return Scene(world.with_password("setTotp", code="0"), 40005, [_counts_factors(world, 0, 0)])


@scenario("POST /verifyCode")
def verify_a_totp_code(world):
    def check(data):
        world.stranger.get_salt(ticket=data["ticket"]).ok()

    # The next step's code is good for longer than a function can run.
    code = set_totp(world.laptop).code(1)
    request = world.named("verifyCode", purpose="device", method="totp", code=code)
    return Scene(request, 0, [(lambda: verify_totp(world.stranger, code).rc, 0, 40005)], check)


@scenario("POST /resetPassword")
def reset_with_the_mailbox_alone(world):
    set_totp(world.laptop)
    credential = world.account.credential(NEW_PASSWORD, "newPassword")
    request = world.named("resetPassword", ticket=world.stranger.ticket("reset"), **credential)
    return Scene(request, 40002, [world.stays(world.laptop)])


@usual("POST /passkeyOptions")
def ask_for_passkey_options(world):
    def check(data):
        world.laptop.with_password("addPasskey", passkey=Passkey().create(data["options"])).ok()

    return Scene(world.with_token("passkeyOptions", {"purpose": "register"}), check_data=check)


@usual("POST /addPasskey")
def add_a_passkey(world):
    passkey = Passkey()
    answer = passkey.create(passkey_options(world.laptop, "register"))
    effects = [
        _counts_factors(world, 0, 1),
        (lambda: passkey_login(world.stranger, passkey).rc, 30001, 0),
    ]
    request = world.with_password("addPasskey", passkey=answer, name="The passkey of Joy Smith")
    return Scene(request, effects=effects, private=_forms(passkey.id, passkey.public_key()[-2]))


@rare("POST /addPasskey")
def enrol_with_a_passkey(world):
    tom = _must_enrol(world)
    other = tom.another().logged_in()
    request = world.request_of(add_passkey, tom, to="/addPasskey")
    return Scene(request, effects=[world.ends(other)])


@rare("GET /sessions")
def list_sessions_before_enrolling(world):
    return Scene(world.with_token("sessions", device=_must_enrol(world)), 40008)


@rare("POST /refresh")
def ask_for_a_jwt_before_enrolling(world):
    tom = _must_enrol(world)
    request = tom.prepare("refresh", {"refreshToken": tom.session["refreshToken"], "jwt": True})
    return Scene(request, 40008)


@LOGIN
def login_with_a_passkey(world):
    answer = add_passkey(world.laptop).get(passkey_options(world.stranger, "login"))
    request = world.stranger.prepare("login", {"bundleId": "demo", "passkey": answer})
    effects = [(lambda: log_in_with(world.stranger, answer).rc, 0, 30003)]
    return Scene(request, 0, effects, world.check_tokens(world.stranger))


@rare("POST /login")
def login_with_a_totp_code(world):
    ticket = verify_totp(world.stranger, set_totp(world.laptop).next_code()).ok()["ticket"]
    request = world.stranger.prepare_login(ticket=ticket)
    return Scene(request, check_data=world.check_tokens(world.stranger))


@scenario("POST /changePassword")
def change_password_with_a_passkey(world):
    answer = add_passkey(world.laptop).get(passkey_options(world.laptop, "confirm"))
    body = world.account.credential(NEW_PASSWORD, "newPassword") | {"passkey": answer}
    effects = [world.ends(world.browser), world.replaces_password()]
    return Scene(world.with_token("changePassword", body), effects=effects)


@usual("GET /factors")
def list_factors(world):
    add_passkey(world.laptop)
    return Scene(world.with_token("factors"), check_data=equals({"factors": factors(world.laptop)}))


@usual("POST /removeFactor")
def remove_a_factor(world):
    request = world.with_password("removeFactor", factorId=add_passkey(world.laptop).factor_id)
    return Scene(request, effects=[_counts_factors(world, 1, 0)])


@rare("POST /removeFactor")
def remove_an_app_with_a_passkey(world):
    passkey, app = add_passkey(world.laptop), set_totp(world.laptop)
    answer = passkey.get(passkey_options(world.laptop, "confirm"))
    request = world.with_token("removeFactor", {"factorId": app.factor_id, "passkey": answer})
    return Scene(request, effects=[_counts_factors(world, 2, 1)])


@task("POST /startTotp")
def client_start_totp(joy):
    def act():
        assert joy.laptop.set_totp(PASSWORD, totp_code(joy.laptop.start_totp().secret, joy.clock))

    return act


@task("POST /setTotp")
def client_set_totp(joy):
    code = totp_code(joy.laptop.start_totp().secret, joy.clock)
    return lambda: joy.tablet.verify_code(
        "joy", "device", joy.laptop.set_totp(PASSWORD, code).recovery_codes[0]
    )


def _passkey(joy):
    passkey = Passkey(origin=URL)
    return passkey.create(joy.laptop.passkey_options("register"))


@task("POST /passkeyOptions")
def client_passkey_options(joy):
    return lambda: joy.laptop.add_passkey(PASSWORD, _passkey(joy))


@task("POST /addPasskey")
def client_add_passkey(joy):
    answer = _passkey(joy)

    def act():
        added = joy.laptop.add_passkey(PASSWORD, answer)
        assert [factor.factor_id for factor in joy.laptop.factors()] == [added.factor_id]

    return act


@task("GET /factors")
def client_factors(joy):
    return reads(joy.laptop.factors)


@task("POST /removeFactor")
def client_remove_factor(joy):
    added = joy.laptop.add_passkey(PASSWORD, _passkey(joy))

    def act():
        joy.laptop.remove_factor(PASSWORD, added.factor_id)
        assert joy.laptop.factors() == []

    return act
