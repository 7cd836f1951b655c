"""An account's devices, and the lock against new ones."""

from unittest import mock

from tests.client.network import PASSWORD
from tests.support.authenticator import add_passkey
from tests.support.client_world import assert_logged_out, logs_in, reads
from tests.support.scenario import Scene, equals, rare, scenario, task, usual

LOGIN = scenario("POST /login", outages=(40001,))


@usual("GET /devices")
def devices(world):
    listed = world.laptop.with_token("devices").ok()
    return Scene(world.with_token("devices"), check_data=equals(listed))


@LOGIN.but(faults=False)
def login_on_one_device_too_many(world):
    world.mocks.enter_context(mock.patch("saltgate_auth.login.devices.MAX_DEVICES", 2))
    return Scene(world.stranger.prepare_login(), effects=[world.ends(world.laptop)])


@usual("POST /setDeviceLock")
def lock(world):
    def check(data):
        world.stranger.verify("device", data["recoveryCodes"][0]).ok()

    effects = [world.ends(world.browser), (lambda: world.phone.get_salt().rc, 0, 40002)]
    return Scene(world.with_password("setDeviceLock", enabled=True), 0, effects, check)


@scenario("POST /setDeviceLock")
def unlock(world):
    world.laptop.lock()
    request = world.with_password("setDeviceLock", enabled=False)
    return Scene(request, effects=[(lambda: world.stranger.get_salt().rc, 40002, 0)])


@LOGIN
def login_through_the_lock(world):
    world.laptop.lock()
    ticket = world.stranger.ticket("device")
    effects = [
        (lambda: world.stranger.get_salt().rc, 40002, 0),
        (lambda: world.stranger.get_salt(ticket=ticket).rc, 0, 40005),
    ]
    return Scene(world.stranger.prepare_login(ticket=ticket), 0, effects)


@LOGIN
def login_against_the_lock(world):
    world.laptop.lock()
    effects = [(lambda: world.stranger.get_salt().rc, 40002, 40002)]
    return Scene(world.stranger.prepare_login(), 40002, effects)


@rare("POST /getSalt")
def get_salt_against_the_lock(world):
    world.laptop.lock()
    world.stranger.get_salt()  # The address's count is then added to in place.
    return Scene(world.named("getSalt"), 40002)


@usual("POST /removeDevice")
def remove_device(world):
    request = world.with_password("removeDevice", deviceId=world.phone.id)
    return Scene(request, effects=[world.ends(world.phone), world.stays(world.browser)])


@rare("POST /removeDevice")
def remove_a_device_with_its_passkey(world):
    add_passkey(world.phone)
    world.laptop.logged_in()
    request = world.with_password("removeDevice", deviceId=world.phone.id)
    return Scene(request, effects=[world.ends(world.phone)])


@task("GET /devices")
def client_devices(joy):
    return reads(joy.laptop.devices)


@task("POST /setDeviceLock")
def client_lock(joy):
    return lambda: joy.tablet.verify_code("joy", "device", joy.recovery_code())


@task("POST /login")
def client_login_through_the_lock(joy):
    joy.tablet.verify_code("joy", "device", joy.recovery_code())
    return logs_in(joy)


@task("POST /removeDevice")
def client_remove_device(joy):
    (phone,) = [device for device in joy.laptop.devices() if not device.current]

    def act():
        joy.laptop.remove_device(PASSWORD, phone.device_id)
        assert_logged_out(joy.phone)

    return act
