"""The management API, and history."""

from functools import partial
from unittest import mock

from saltgate_auth.delivery import channels
from saltgate_auth.errors import NotSent
from tests.support import notes_app as notes
from tests.support import staff
from tests.support.scenario import Scene, has, rare, scenario, usual

USER = "/manage/users/{userId}"
NEW = {"account": "mia.private@example.com", "profile": {"name": "Mia Private-Person"}}
PUBLIC = ("userId", "id", "bundleId", "day")
# The first write spends the DPoP proof. The work comes after it, and can still fail.
by_staff = partial(usual, atomic=False)


def _scene(request, **options):
    return Scene(request, public_fields=PUBLIC, **options)


def _on_joy(world, action, body=None):
    """The request, and a look at one field of hers."""
    admin, joy = staff.member(world.stack), world.laptop.session["userId"]
    method, _, last = action.partition(" ")
    request = admin.prepare(f"{method} /manage/users/{joy}{last}", body)
    return request, lambda name: lambda: admin.user(joy)[name]


@by_staff("GET /manage/users")
def search_users(world):
    def check(data):
        assert [one["account"] for one in data["users"]] == [world.account.name]

    request = staff.member(world.stack).prepare("GET /manage/users", search="smith-jones")
    return _scene(request, check_data=check)


@by_staff("POST /manage/users")
def create_user(world):
    admin = staff.member(world.stack)
    request = admin.prepare("POST /manage/users", NEW | {"invite": True})
    return _scene(request, effects=[(lambda: admin.names(invited=True), [], [NEW["account"]])])


@by_staff(f"GET {USER}")
def get_user(world):
    return _scene(_on_joy(world, "GET")[0], check_data=has(contact=world.contact))


@by_staff(f"PATCH {USER}")
def update_user(world):
    change = {"metadata": {"plan": "the private plan"}, "disabled": True}
    request, field = _on_joy(world, "PATCH", change)
    effects = [(field("metadata"), {}, change["metadata"]), world.ends(world.laptop)]
    return _scene(request, effects=effects)


@by_staff(f"DELETE {USER}")
def delete_user(world):
    return _scene(_on_joy(world, "DELETE")[0], effects=[world.ends(world.laptop)])


@by_staff(f"GET {USER}/history")
def user_history(world):
    return _scene(_on_joy(world, "GET /history")[0], check_data=_has_the_sign_up)


@by_staff(f"POST {USER}/endSessions")
def end_sessions(world):
    return _scene(_on_joy(world, "POST /endSessions", {})[0], effects=[world.ends(world.laptop)])


@by_staff(f"POST {USER}/clearLimits")
def clear_limits(world):
    for _ in range(5):
        world.stranger.login("wrong")
    effects = [(lambda: world.stranger.login().rc, 30004, 0)]
    return _scene(_on_joy(world, "POST /clearLimits", {})[0], effects=effects)


@by_staff(f"POST {USER}/liftLock")
def lift_lock(world):
    world.laptop.lock()
    request, field = _on_joy(world, "POST /liftLock", {})
    return _scene(request, effects=[(field("deviceLock"), True, False)])


@by_staff(f"POST {USER}/recover")
def recover(world):
    request, field = _on_joy(world, "POST /recover", {"contact": "joy.again@example.com"})
    return _scene(request, effects=[(field("password"), "set", "none")])


@by_staff(f"POST {USER}/invite")
def invite(world):
    admin, outbox = staff.member(world.stack), world.stack.outbox
    mia = admin.create(**NEW, contact=NEW["account"])

    def check(data):
        unsent = any(one["step"] == "invitation" for one in data.get("warnings", ()))
        assert unsent or outbox[-1]["to"] == NEW["account"]

    return _scene(admin.prepare(f"POST /manage/users/{mia}/invite", {}), check_data=check)


@scenario("GET /manage/users")
def list_as_a_backend(world):
    return _scene(_backend(world).prepare("GET /manage/users"), check_data=has(users=[]))


@rare("GET /manage/overview")
def overview_as_a_backend(world):
    return _scene(_backend(world).prepare("GET /manage/overview"), check_data=has(users=0))


def _backend(world):
    world.stack.apply(staff.clients(notes=["users:read"]), notes.ENVIRON)
    return staff.backend(world.stack, "notes")


@by_staff("GET /manage/me")
def who_am_i(world):
    return _scene(staff.member(world.stack).prepare("GET /manage/me"), check_data=has(type="staff"))


@by_staff("GET /manage/overview")
def overview(world):
    notes.apply(world.stack)
    notes.member(world.stack)
    request = staff.member(world.stack, app="notes").prepare("GET /manage/overview")
    return _scene(request, check_data=has(users=1))


@by_staff("GET /manage/app")
def app_settings(world):
    request = staff.member(world.stack).prepare("GET /manage/app")
    return _scene(request, check_data=has(bundleId="demo"))


@by_staff("GET /manage/webhooks")
def failed_webhooks(world):
    hook = 'webhooks.crm = { url = "http://127.0.0.1/crm", secret_env = "HOOK_SECRET" }'
    notes.apply(world.stack, hook)
    admin = staff.member(world.stack, app="notes")
    staff.fail_a_webhook(world.stack, "notes", "crm")

    def check(data):
        assert [one["webhook"] for one in data["failed"]] == ["crm"]

    return _scene(admin.prepare("GET /manage/webhooks"), check_data=check)


@usual("GET /history")
def own_history(world):
    request = staff.Manager(world.stack, world.laptop).prepare("GET /history")
    return Scene(request, check_data=_has_the_sign_up)


@rare("POST /sendCode")
def a_code_that_is_not_delivered(world):
    world.mocks.enter_context(mock.patch.object(channels, "send", side_effect=NotSent("Down")))
    return Scene(world.named("sendCode", purpose="reset"), rc=20002)


def _has_the_sign_up(data):
    assert "register" in [entry["event"] for entry in data["entries"]]
