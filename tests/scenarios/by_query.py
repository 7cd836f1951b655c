"""The three routes that hmac-time clients may call by GET. They run the same code as by POST."""

from dataclasses import replace

from tests.scenarios import login, sign_up
from tests.support.scenario import Scene, usual

HOW = {"apps": ("demo-hmac",), "faults": False}


def _by_query(scene):
    bare = replace(scene.request, method="GET", headers={}, body=b"")
    return replace(scene, request=bare.with_fields(scene.request.fields))


@usual("GET /register", **HOW)
def register_by_query(world):
    return _by_query(sign_up.register(world))


@usual("GET /getSalt", **HOW)
def get_salt_by_query(world):
    return _by_query(login.get_salt(world))


@usual("GET /login", **HOW)
def login_by_query(world):
    world.stranger = world.laptop.another(alg=None)
    request, check = world.stranger.prepare_login(), world.check_tokens(world.stranger)
    return _by_query(Scene(request, check_data=check))
