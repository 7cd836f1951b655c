"""Asking what a change would remove, keeping it, and removing what made the caller's session."""

from tests.support.authenticator import add_passkey, passkey_login, set_totp, start_totp, totp_login
from tests.support.scenario import Scene, has, rare, scenario
from tests.support.world import NEW_PASSWORD


def _names(*types):
    def check(data):
        assert [one["type"] for one in data["removes"]] == list(types)

    return check


def _dry_run(world, route, *types, **what):
    """The laptop asks. A device that the lock has pushed out added a passkey."""
    add_passkey(world.phone)
    world.laptop.lock()
    request = world.with_token(route, what | {"dryRun": True})
    effects = [world.profile("recoveryCodesLeft", 10, 10)]
    return Scene(request, 0, effects, _names(*types))


@scenario("POST /changePassword")
def dry_run_of_a_change(world):
    return _dry_run(world, "changePassword", "passkey")


@rare("POST /resetPassword")
def dry_run_of_a_reset(world):
    world.laptop.lock()
    request = world.named("resetPassword", ticket=world.stranger.ticket("reset"), dryRun=True)
    return Scene(request, 0, [world.stays(world.laptop)], _names("recoveryCodes"))


@rare("POST /removeDevice")
def dry_run_of_removing_a_device(world):
    add_passkey(world.phone)
    request = world.with_token("removeDevice", {"deviceId": world.phone.id, "dryRun": True})
    return Scene(request, 0, [world.stays(world.phone)], _names("passkey"))


@rare("POST /removeFactor")
def dry_run_of_removing_a_factor(world):
    return _dry_run(world, "removeFactor", "passkey", factorId=add_passkey(world.laptop).factor_id)


@rare("POST /setDeviceLock")
def dry_run_of_unlocking(world):
    return _dry_run(world, "setDeviceLock", "recoveryCodes", enabled=False)


@rare("POST /setTotp")
def dry_run_of_an_authenticator_app(world):
    return _dry_run(world, "setTotp", "recoveryCodes")


@rare("POST /addPasskey")
def dry_run_of_a_passkey(world):
    return _dry_run(world, "addPasskey")


def _by_the_phones_passkey(world):
    passkey = add_passkey(world.phone)
    passkey_login(world.laptop, passkey).ok()
    return passkey


@rare("POST /removeFactor")
def remove_the_sessions_own_passkey(world):
    passkey = _by_the_phones_passkey(world)
    passkey_login(world.phone, passkey).ok()
    request = world.with_password("removeFactor", factorId=passkey.factor_id)
    return Scene(request, effects=[world.stays(world.laptop), world.ends(world.phone)])


@rare("POST /removeDevice")
def remove_the_device_of_the_sessions_passkey(world):
    _by_the_phones_passkey(world)
    request = world.with_password("removeDevice", deviceId=world.phone.id)
    return Scene(request, 0, [world.stays(world.laptop)], _names("passkey"))


@rare("POST /resetPassword")
def reset_and_keep_the_codes(world):
    world.laptop.lock()
    fields = world.account.credential(NEW_PASSWORD, "newPassword")
    fields["keep"] = [world.laptop.me().ok()["recoveryCodesId"]]
    request = world.named("resetPassword", ticket=world.stranger.ticket("reset"), **fields)
    return Scene(request, 0, [world.ends(world.laptop)], has(removes=None))


def _by_the_authenticator_app(world):
    totp_login(world.laptop, set_totp(world.laptop))


@rare("POST /setDeviceLock")
def unlock_in_the_authenticator_apps_session(world):
    _by_the_authenticator_app(world)
    request = world.with_password("setDeviceLock", enabled=False)
    return Scene(request, 0, [world.stays(world.laptop)], _names("totp", "recoveryCodes"))


@rare("POST /setTotp")
def replace_the_sessions_authenticator_app(world):
    _by_the_authenticator_app(world)
    request = world.with_password("setTotp", code=start_totp(world.laptop).code())
    return Scene(request, 0, [world.stays(world.laptop)], _names("totp", "recoveryCodes"))


@rare("POST /sendCode")
def ask_under_the_address(world):
    def check(_):
        assert world.account.name in world.stack.outbox[-1]["text"]

    request = world.named("sendCode", purpose="reset", account=world.contact)
    return Scene(request, check_data=check)


@rare("POST /resetPassword")
def dry_run_with_a_second_wrong_ticket(world):
    world.stranger.get_salt(ticket="made up")
    return Scene(world.named("resetPassword", ticket="made up", dryRun=True), 40005)
