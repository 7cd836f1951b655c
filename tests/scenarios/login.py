"""Logging in with a password."""

import saltgate
from tests.client.network import APPS
from tests.support.client_world import assert_raises, logs_in
from tests.support.scenario import EITHER_SCHEME, Scene, equals, scenario, task, usual
from tests.support.world import NEW_PASSWORD

LOGIN = scenario("POST /login", outages=(40001,))


@usual("POST /getSalt", apps=EITHER_SCHEME)
def get_salt(world):
    """A failed read must not pass for a missing account, and so give a decoy."""
    return Scene(world.named("getSalt"), check_data=equals(world.laptop.get_salt().ok()))


@LOGIN.but(usual=True, apps=EITHER_SCHEME)
def login(world):
    def counts():
        return [len(world.laptop.with_token(kind).ok()[kind]) for kind in ("sessions", "devices")]

    request = world.stranger.prepare_login(deviceName="The phone of Joy Smith")
    return Scene(request, 0, [(counts, [3, 2], [4, 3])], world.check_tokens(world.stranger))


@LOGIN
def login_with_a_wrong_password(world):
    # So many failures that the next one blocks for longer than a function can run.
    for _ in range(10):
        assert world.stranger.login("a wrong password").rc == 30001
        world.clock.advance(60)
    effects = [(lambda: world.stranger.login().rc, 0, 30004)]
    return Scene(world.stranger.prepare_login("a wrong password"), 30001, effects)


@LOGIN
def login_replayed(world):
    request = world.browser.prepare_login()
    request.send().ok()
    sessions = (lambda: len(world.browser.with_token("sessions").ok()["sessions"]), 4, 4)
    return Scene(request, 30003, [sessions])


@LOGIN
def login_with_a_jwt(world):
    sessions = (lambda: len(world.browser.with_token("sessions").ok()["sessions"]), 3, 4)
    request = world.stranger.prepare_login(jwt=True)
    return Scene(request, 0, [sessions], world.check_jwt(world.stranger))


@task("POST /getSalt")
def client_get_salt(joy):
    return logs_in(joy)


@task("POST /login", APPS)
def client_login(joy):
    return logs_in(joy)


@task("POST /login")
def client_login_with_a_wrong_password(joy):
    return lambda: assert_raises(saltgate.WrongCredentials, joy.tablet.login, "joy", NEW_PASSWORD)
