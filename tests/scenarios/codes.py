"""Contacts, and the codes that are sent to them."""

import saltgate
from tests.client.network import CONTACT, PASSWORD, last_code
from tests.support.scenario import Scene, rare, scenario, task, usual
from tests.support.world import PHONE_NUMBER

SEND_CODE = scenario("POST /sendCode", outages=(20002,), atomic=False)


@SEND_CODE.but(usual=True)
def send_code_by_email(world):
    def check(_):
        world.stranger.verify("reset", world.stranger.last_code()).ok()

    return Scene(world.named("sendCode", purpose="reset"), check_data=check)


@SEND_CODE
def send_code_by_text_message(world):
    def check(_):
        confirmed = world.laptop.with_password("setContact", code=world.laptop.last_code())
        assert confirmed.ok() == {"contact": PHONE_NUMBER}

    request = world.with_token("sendCode", {"purpose": "contact", "contact": PHONE_NUMBER})
    return Scene(request, check_data=check)


@usual("POST /setContact")
def set_contact(world):
    world.laptop.ask_contact_code(PHONE_NUMBER).ok()
    request = world.with_password("setContact", code=world.laptop.last_code())
    return Scene(request, effects=[world.profile("contact", world.contact, PHONE_NUMBER)])


@rare("POST /setContact")
def set_a_contact_when_an_earlier_one_is_forgotten(world):
    world.laptop.set_contact("joy.second@example.com").ok()
    world.clock.advance(31 * 86400)
    world.laptop.logged_in().ask_contact_code(PHONE_NUMBER).ok()
    request = world.with_password("setContact", code=world.laptop.last_code())
    return Scene(
        request, effects=[world.profile("contact", "joy.second@example.com", PHONE_NUMBER)]
    )


def _verify(world, code, effect):
    def check(data):
        world.stranger.get_salt(ticket=data["ticket"]).ok()

    return Scene(world.named("verifyCode", purpose="device", code=code), 0, [effect], check)


@usual("POST /verifyCode")
def verify_code(world):
    code = world.stranger.code("device")
    return _verify(world, code, (lambda: world.stranger.verify("device", code).rc, 0, 40005))


@scenario("POST /verifyCode")
def verify_a_recovery_code(world):
    return _verify(world, world.laptop.lock()[0], world.profile("recoveryCodesLeft", 10, 10))


@scenario("POST /verifyCode")
def verify_a_wrong_code(world):
    code = world.stranger.code("device")
    for _ in range(4):
        assert world.stranger.verify("device", "0").rc == 40005
    effects = [(lambda: world.stranger.verify("device", code).rc, 0, 30004)]
    return Scene(world.named("verifyCode", purpose="device", code="0"), 40005, effects)


@task("POST /sendCode")
def client_send_code(joy):
    def act():
        # No retry can tell whether a message left, so the client says what to do, and Joy does it.
        try:
            joy.laptop.send_code("contact", PHONE_NUMBER)
        except saltgate.CodeNotSent:
            joy.laptop.send_code("contact", PHONE_NUMBER)
        except saltgate.Throttled as advice:
            joy.clock.advance(advice.retry_after)
            joy.laptop.send_code("contact", PHONE_NUMBER)
        assert joy.laptop.set_contact(PASSWORD, last_code(joy.stack)) == PHONE_NUMBER

    return act


@task("POST /setContact")
def client_set_contact(joy):
    joy.laptop.send_code("contact", CONTACT)
    code = last_code(joy.stack)

    def act():
        assert joy.laptop.set_contact(PASSWORD, code) == joy.laptop.me().contact == CONTACT

    return act


@task("POST /verifyCode")
def client_verify_code(joy):
    first, second = joy.laptop.set_device_lock(PASSWORD, True)[:2]

    def act():
        try:
            joy.tablet.login("joy", PASSWORD, code=first)
        except saltgate.WrongCode as advice:
            # A code works once, even when its ticket never arrives.
            if "try another code" not in str(advice):
                raise
            assert joy.laptop.me().recovery_codes_left == 9
            joy.tablet.login("joy", PASSWORD, code=second)

    return act
