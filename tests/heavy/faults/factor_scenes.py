"""Scenes with an authenticator app or a passkey."""

from tests.heavy.faults.world import NEW_PASSWORD, Scene, equals, scene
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


def _counts_factors(world, before, after):
    return lambda: len(factors(world.laptop)), before, after


@scene()
def start_totp(world):
    def check(data):
        code = AuthenticatorApp(data["secret"], world.clock).code()
        world.laptop.with_password("setTotp", code=code).ok()

    return Scene(world.with_token("startTotp"), check_data=check)


@scene()
def set_up_totp(world):
    def check(data):
        world.stranger.verify("device", data["recoveryCodes"][0]).ok()

    request = world.with_password("setTotp", code=authenticator.start_totp(world.laptop).code())
    return Scene(request, 0, [_counts_factors(world, 0, 1), world.ends(world.browser)], check)


@scene()
def verify_a_totp_code(world):
    def check(data):
        world.stranger.get_salt(ticket=data["ticket"]).ok()

    # The next step's code is good for longer than a function can run.
    code = set_totp(world.laptop).code(1)
    request = world.named("verifyCode", purpose="device", method="totp", code=code)
    return Scene(request, 0, [(lambda: verify_totp(world.stranger, code).rc, 0, 40005)], check)


@scene()
def reset_with_the_mailbox_alone(world):
    set_totp(world.laptop)
    credential = world.account.credential(NEW_PASSWORD, "newPassword")
    request = world.named("resetPassword", ticket=world.stranger.ticket("reset"), **credential)
    return Scene(request, 40002, [world.stays(world.laptop)])


@scene()
def ask_for_passkey_options(world):
    def check(data):
        world.laptop.with_password("addPasskey", passkey=Passkey().create(data["options"])).ok()

    return Scene(world.with_token("passkeyOptions", {"purpose": "register"}), check_data=check)


@scene()
def add_a_passkey(world):
    passkey = Passkey()
    answer = passkey.create(passkey_options(world.laptop, "register"))
    effects = [
        _counts_factors(world, 0, 1),
        (lambda: passkey_login(world.stranger, passkey).rc, 30001, 0),
    ]
    return Scene(world.with_password("addPasskey", passkey=answer), effects=effects)


@scene()
def login_with_a_passkey(world):
    answer = add_passkey(world.laptop).get(passkey_options(world.stranger, "login"))
    request = world.stranger.prepare("login", {"bundleId": "demo", "passkey": answer})
    effects = [(lambda: log_in_with(world.stranger, answer).rc, 0, 30003)]
    return Scene(request, 0, effects, world.check_tokens(world.stranger))


@scene()
def change_password_with_a_passkey(world):
    answer = add_passkey(world.laptop).get(passkey_options(world.laptop, "confirm"))
    body = world.account.credential(NEW_PASSWORD, "newPassword") | {"passkey": answer}
    effects = [world.ends(world.browser), world.replaces_password()]
    return Scene(world.with_token("changePassword", body), effects=effects)


@scene()
def list_factors(world):
    add_passkey(world.laptop)
    return Scene(world.with_token("factors"), check_data=equals({"factors": factors(world.laptop)}))


@scene()
def remove_a_factor(world):
    request = world.with_password("removeFactor", factorId=add_passkey(world.laptop).factor_id)
    return Scene(request, effects=[_counts_factors(world, 1, 0)])
