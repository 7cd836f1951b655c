"""One request for each way through each function, and how to tell whether it took effect."""

from saltgate_auth.http.authorizer import CannotDecide
from saltgate_local import gateway
from tests.heavy.faults.world import (
    EMAIL,
    NEW_PASSWORD,
    PHONE_NUMBER,
    Scene,
    either_scheme,
    equals,
    scene,
)
from tests.support.wire import Account, Answer, Prepared


@either_scheme
def register(world):
    mia = Account("mia", world.account.app)
    request = world.stranger.prepare("register", mia.named | mia.credential(mia.password))
    return Scene(request, effects=[(lambda: world.password_works(mia.password, mia), False, True)])


@scene()
def register_a_taken_name(world):
    request = world.named("register", **world.account.credential(NEW_PASSWORD))
    return Scene(request, 10001, [(lambda: world.password_works(NEW_PASSWORD), False, False)])


@either_scheme
def get_salt(world):
    """A failed read must not pass for a missing account, and so give a decoy."""
    return Scene(world.named("getSalt"), check_data=equals(world.laptop.get_salt().ok()))


@either_scheme
def login(world):
    def counts():
        return [len(world.laptop.with_token(kind).ok()[kind]) for kind in ("sessions", "devices")]

    request = world.stranger.prepare_login()
    return Scene(request, 0, [(counts, [3, 2], [4, 3])], world.check_tokens(world.stranger))


@scene()
def login_through_the_lock(world):
    world.laptop.lock()
    ticket = world.stranger.ticket("device")
    effects = [
        (lambda: world.stranger.get_salt().rc, 40002, 0),
        (lambda: world.stranger.get_salt(ticket=ticket).rc, 0, 40005),
    ]
    return Scene(world.stranger.prepare_login(ticket=ticket), 0, effects)


@scene()
def login_against_the_lock(world):
    world.laptop.lock()
    effects = [(lambda: world.stranger.get_salt().rc, 40002, 40002)]
    return Scene(world.stranger.prepare_login(), 40002, effects)


@scene()
def login_with_a_wrong_password(world):
    # So many failures that the next one blocks for longer than a function can run.
    for _ in range(10):
        assert world.stranger.login("wrong").rc == 30001
        world.clock.advance(60)
    effects = [(lambda: world.stranger.login().rc, 0, 30004)]
    return Scene(world.stranger.prepare_login("wrong"), 30001, effects)


@scene()
def login_replayed(world):
    request = world.browser.prepare_login()
    request.send().ok()
    sessions = (lambda: len(world.browser.with_token("sessions").ok()["sessions"]), 4, 4)
    return Scene(request, 30003, [sessions])


@scene()
def me(world):
    return Scene(world.with_token("me"), check_data=equals(world.laptop.me().ok()))


@scene()
def me_as_bearer(world):
    request = world.with_token("me", device=world.browser)
    return Scene(request, check_data=equals(world.browser.me().ok()))


@scene()
def me_replayed(world):
    request = world.with_token("me")
    request.send().ok()
    return Scene(request, 30003)


@scene()
def me_after_logout(world):
    world.phone.with_token("logout", {"all": True}).ok()
    return Scene(world.with_token("me"), 40003)


@scene()
def sessions(world):
    listed = world.laptop.with_token("sessions").ok()
    return Scene(world.with_token("sessions"), check_data=equals(listed))


@scene()
def devices(world):
    listed = world.laptop.with_token("devices").ok()
    return Scene(world.with_token("devices"), check_data=equals(listed))


def _refresh(world, device):
    request = device.prepare("refresh", {"refreshToken": device.session["refreshToken"]})
    return Scene(request, 0, [(lambda: device.me().rc, 0, 40004)], world.check_tokens(device))


@scene()
def refresh(world):
    return _refresh(world, world.laptop)


@scene()
def refresh_as_bearer(world):
    return _refresh(world, world.browser)


@scene()
def refresh_with_a_stolen_token(world):
    request = _refresh(world, world.browser).request
    world.browser.refresh().ok()
    world.clock.advance(61)
    return Scene(request, 40003, [world.ends(world.browser)])


@scene()
def logout(world):
    return Scene(world.with_token("logout"), effects=[world.ends(world.laptop)])


@scene()
def logout_as_bearer(world):
    request = world.with_token("logout", device=world.browser)
    return Scene(request, effects=[world.ends(world.browser)])


@scene()
def logout_of_another_session(world):
    request = world.with_token("logout", {"sessionId": world.browser.session["sessionId"]})
    return Scene(request, effects=[world.ends(world.browser)])


@scene()
def logout_everywhere(world):
    request = world.with_token("logout", {"all": True})
    return Scene(request, effects=[world.ends(world.laptop), world.ends(world.browser)])


@scene()
def change_password(world):
    credential = world.account.credential(NEW_PASSWORD, "newPassword")
    effects = [world.ends(world.browser), world.stays(world.laptop), world.replaces_password()]
    return Scene(world.with_password("changePassword", **credential), effects=effects)


@scene()
def delete_account(world):
    world.laptop.ticket("reset")
    request = world.with_password("deleteAccount")
    again = world.account.named | world.account.credential(NEW_PASSWORD)
    name_is_free = (lambda: world.stranger.call("register", again).rc, 10001, 0)
    # The token is tried last, against the new account of the same name.
    return Scene(request, effects=[name_is_free, world.ends(world.browser)])


@scene()
def delete_account_with_a_wrong_password(world):
    return Scene(world.with_password("deleteAccount", "wrong"), 30001, [world.stays(world.browser)])


@scene()
def send_code_by_email(world):
    def check(_):
        world.stranger.verify("reset", world.stranger.last_code()).ok()

    return Scene(world.named("sendCode", purpose="reset"), check_data=check)


@scene()
def send_code_by_text_message(world):
    def check(_):
        confirmed = world.laptop.with_password("setContact", code=world.laptop.last_code())
        assert confirmed.ok() == {"contact": PHONE_NUMBER}

    request = world.with_token("sendCode", {"purpose": "contact", "contact": PHONE_NUMBER})
    return Scene(request, check_data=check)


@scene()
def set_contact(world):
    world.laptop.ask_contact_code(PHONE_NUMBER).ok()
    request = world.with_password("setContact", code=world.laptop.last_code())
    return Scene(request, effects=[world.profile("contact", EMAIL, PHONE_NUMBER)])


def _verify(world, code, effect):
    def check(data):
        world.stranger.get_salt(ticket=data["ticket"]).ok()

    return Scene(world.named("verifyCode", purpose="device", code=code), 0, [effect], check)


@scene()
def verify_code(world):
    code = world.stranger.code("device")
    return _verify(world, code, (lambda: world.stranger.verify("device", code).rc, 0, 40005))


@scene()
def verify_a_recovery_code(world):
    return _verify(world, world.laptop.lock()[0], world.profile("recoveryCodesLeft", 10, 9))


@scene()
def verify_a_wrong_code(world):
    code = world.stranger.code("device")
    for _ in range(4):
        assert world.stranger.verify("device", "0").rc == 40005
    effects = [(lambda: world.stranger.verify("device", code).rc, 0, 30004)]
    return Scene(world.named("verifyCode", purpose="device", code="0"), 40005, effects)


@scene()
def reset_password(world):
    credential = world.account.credential(NEW_PASSWORD, "newPassword")
    request = world.named("resetPassword", ticket=world.stranger.ticket("reset"), **credential)
    return Scene(request, effects=[world.ends(world.browser), world.replaces_password()])


@scene()
def reset_password_with_a_void_ticket(world):
    ticket = world.stranger.ticket("reset")
    world.laptop.change_password("third password").ok()
    request = world.named("resetPassword", ticket=ticket, **world.account.credential(NEW_PASSWORD))
    return Scene(request, 40005, [world.stays(world.laptop)])


@scene()
def lock(world):
    def check(data):
        world.stranger.verify("device", data["recoveryCodes"][0]).ok()

    effects = [world.ends(world.browser), (lambda: world.phone.get_salt().rc, 0, 40002)]
    return Scene(world.with_password("setDeviceLock", enabled=True), 0, effects, check)


@scene()
def unlock(world):
    world.laptop.lock()
    request = world.with_password("setDeviceLock", enabled=False)
    return Scene(request, effects=[(lambda: world.stranger.get_salt().rc, 40002, 0)])


@scene()
def remove_device(world):
    request = world.with_password("removeDevice", deviceId=world.phone.id)
    return Scene(request, effects=[world.ends(world.phone), world.stays(world.browser)])


def ask_authorizer(stack, method, target, headers, domain, apps="demo"):
    """The gateway's status for a guarded route, and the authorizer's context."""
    now = stack.services.clock.now()
    event = gateway.event(method, target, gateway.Headers(headers), b"", "192.0.2.1", domain, now)
    event |= {"type": "REQUEST", "stageVariables": {"saltgateApps": apps}}
    try:
        verdict = stack.invoke("authorizer", event)
    except CannotDecide:
        return 500, {}
    return (200, verdict["context"]) if verdict["isAuthorized"] else (403, {})


class Guarded(Prepared):
    """A request to an app's own API, with the authorizer's verdict put as a reply."""

    def send(self):
        status, context = ask_authorizer(
            self.stack, self.method, self.target, self.headers, "127.0.0.1"
        )
        status, rc = {200: (200, 0), 403: (401, 40003), 500: (503, 20001)}[status]
        return Answer(status, {}, rc, context, "")


def _guarded(world, device):
    return Guarded(**vars(world.with_token("notes", device=device)))


def _authorizer(world, device):
    ids = {name: device.session[name] for name in ("userId", "sessionId")}
    return Scene(
        _guarded(world, device), check_data=equals(ids | {"bundleId": "demo", "roles": ""})
    )


@scene()
def authorizer(world):
    return _authorizer(world, world.laptop)


@scene()
def authorizer_as_bearer(world):
    return _authorizer(world, world.browser)


@scene()
def authorizer_after_logout(world):
    world.laptop.with_token("logout").ok()
    return Scene(_guarded(world, world.laptop), 40003)
