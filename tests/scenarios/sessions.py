"""Using, refreshing and ending a session."""

from unittest import mock

from tests.support.client_world import assert_logged_out, reads
from tests.support.scenario import Scene, equals, rare, scenario, task, usual


@usual("GET /me")
def me(world):
    return Scene(world.with_token("me"), check_data=equals(world.laptop.me().ok()))


@scenario("GET /me")
def me_as_bearer(world):
    request = world.with_token("me", device=world.browser)
    return Scene(request, check_data=equals(world.browser.me().ok()))


@scenario("GET /me")
def me_replayed(world):
    request = world.with_token("me")
    request.send().ok()
    return Scene(request, 30003)


@scenario("GET /me")
def me_after_logout(world):
    world.phone.with_token("logout", {"all": True}).ok()
    return Scene(world.with_token("me"), 40003)


@usual("GET /sessions")
def sessions(world):
    listed = world.laptop.with_token("sessions").ok()
    return Scene(world.with_token("sessions"), check_data=equals(listed))


@rare("GET /sessions")
def sessions_among_pages_of_dead_ones(world):
    world.mocks.enter_context(mock.patch("saltgate_auth.store.tables._PAGE_ITEMS", 1))
    world.clock.advance(1000 * 86400)
    for _ in range(3):
        world.laptop.logged_in()

    def check(data):
        assert len(data["sessions"]) == 3

    return Scene(world.with_token("sessions"), check_data=check)


def _refresh(world, device):
    request = device.prepare("refresh", {"refreshToken": device.session["refreshToken"]})
    return Scene(request, 0, [(lambda: device.me().rc, 0, 40004)], world.check_tokens(device))


@usual("POST /refresh")
def refresh(world):
    return _refresh(world, world.laptop)


@scenario("POST /refresh")
def refresh_as_bearer(world):
    return _refresh(world, world.browser)


@scenario("POST /refresh")
def refresh_with_a_stolen_token(world):
    request = _refresh(world, world.browser).request
    world.browser.refresh().ok()
    world.clock.advance(61)
    return Scene(request, 40003, [world.ends(world.browser)])


@scenario("POST /refresh")
def refresh_with_a_jwt(world):
    browser = world.browser
    request = browser.prepare(
        "refresh", {"refreshToken": browser.session["refreshToken"], "jwt": True}
    )
    return Scene(request, 0, [(lambda: browser.me().rc, 0, 40004)], world.check_jwt(browser))


@usual("POST /logout")
def logout(world):
    return Scene(world.with_token("logout"), effects=[world.ends(world.laptop)])


@scenario("POST /logout")
def logout_as_bearer(world):
    request = world.with_token("logout", device=world.browser)
    return Scene(request, effects=[world.ends(world.browser)])


@scenario("POST /logout")
def logout_of_another_session(world):
    request = world.with_token("logout", {"sessionId": world.browser.session["sessionId"]})
    return Scene(request, effects=[world.ends(world.browser)])


@scenario("POST /logout")
def logout_everywhere(world):
    request = world.with_token("logout", {"all": True})
    return Scene(request, effects=[world.ends(world.laptop), world.ends(world.browser)])


@task("GET /me")
def client_me(joy):
    return reads(joy.laptop.me)


@task("GET /sessions")
def client_sessions(joy):
    return reads(joy.laptop.sessions)


@task("POST /refresh")
def client_refresh(joy):
    joy.clock.advance(3600)

    def act():
        assert joy.laptop.me().session_id == joy.on_laptop.session_id
        joy.laptop.refresh()

    return act


@task("POST /logout")
def client_logout(joy):
    def act():
        joy.laptop.logout()
        assert [one.session_id for one in joy.phone.sessions()] == [joy.on_phone.session_id]

    return act


@task("POST /logout")
def client_logout_of_another_session(joy):
    def act():
        joy.laptop.logout(joy.on_phone.session_id)
        assert_logged_out(joy.phone)

    return act


@task("POST /logout")
def client_logout_everywhere(joy):
    def act():
        joy.laptop.logout(everywhere=True)
        assert_logged_out(joy.phone)

    return act
