"""The authorizer in front of an app's own API."""

import httpx

from tests.client.network import URL
from tests.support.invocations import Guarded
from tests.support.scenario import Scene, equals, scenario, task, usual


def _guarded(world, device):
    return Guarded(**vars(world.with_token("notes", device=device)))


def _authorizer(world, device):
    ids = {name: device.session[name] for name in ("userId", "sessionId")}
    return Scene(
        _guarded(world, device), check_data=equals(ids | {"bundleId": "demo", "roles": ""})
    )


@usual("authorizer")
def authorizer(world):
    return _authorizer(world, world.laptop)


@scenario("authorizer")
def authorizer_as_bearer(world):
    return _authorizer(world, world.browser)


@scenario("authorizer")
def authorizer_after_logout(world):
    world.laptop.with_token("logout").ok()
    return Scene(_guarded(world, world.laptop), 40003)


@task("GET /notes")
def client_call_the_apps_own_api(joy):
    def act():
        with httpx.Client(auth=joy.laptop.auth(), transport=joy.transport) as http:
            reply = http.get(f"{URL}/notes")
            if reply.status_code == 500:  # Whether its request may be repeated is the app's call.
                reply = http.get(f"{URL}/notes")
        assert reply.json()["sessionId"] == joy.on_laptop.session_id

    return act
