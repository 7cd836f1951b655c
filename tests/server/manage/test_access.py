"""Every route, against every kind of caller."""

import pytest

from saltgate_local import template
from saltgate_local.errors import SetupError
from tests.support import staff
from tests.support.notes_app import ENVIRON
from tests.support.wire import Account, all_items, new_user

READ, WRITE, RECOVER = SCOPES = ["users:read", "users:write", "users:recover"]
VIEWER, SUPPORT, ADMIN = ROLES = ["viewer", "support", "admin"]
USER, ANY = "/manage/users/{userId}", "any"
# The route, its body, the scope that opens it and the least role.
RIGHTS = [
    ("GET /manage/me", None, ANY, VIEWER),
    ("GET /manage/overview", None, READ, VIEWER),
    ("GET /manage/app", None, None, VIEWER),
    ("GET /manage/webhooks", None, None, VIEWER),
    ("GET /manage/users", None, READ, VIEWER),
    ("POST /manage/users", {"account": "new"}, WRITE, SUPPORT),
    ("POST /manage/users", {"account": "boss", "roles": ["admin"]}, WRITE, ADMIN),
    (f"GET {USER}", None, READ, VIEWER),
    (f"GET {USER}/history", None, READ, VIEWER),
    (f"PATCH {USER}", {"metadata": {"a": 1}}, WRITE, SUPPORT),
    (f"PATCH {USER}", {"roles": []}, WRITE, ADMIN),
    (f"POST {USER}/endSessions", {}, WRITE, SUPPORT),
    (f"POST {USER}/clearLimits", {}, WRITE, SUPPORT),
    (f"POST {USER}/invite", {}, WRITE, SUPPORT),
    (f"POST {USER}/liftLock", {}, RECOVER, ADMIN),
    (f"POST {USER}/recover", {"contact": "other@example.com"}, RECOVER, ADMIN),
    (f"DELETE {USER}", None, WRITE, ADMIN),
]


@pytest.fixture
def mia(stack):
    stack.apply(staff.clients(notes=SCOPES, other=SCOPES), ENVIRON)
    return staff.backend(stack, "notes").create("mia", contact="mia@example.com")


def answers(caller, user_id, rights=RIGHTS, **query):
    """Each route's rc. A refusal must have changed nothing."""

    def lasting():
        return {
            table: items for table, items in all_items(caller.stack).items() if "Trans" not in table
        }

    found, before = [], lasting()
    for route, body, _, _ in rights:
        found.append(rc := caller(route.format(userId=user_id), body, **query).rc)
        if not route.startswith("GET"):
            before, earlier = lasting(), before
            assert rc == 0 or before == earlier, route
    return found


def test_every_route_is_here():
    routes = {" ".join(route) for route in template.load().routes()}
    ours = {one for one in routes if " /manage/" in one and " /manage/orgs" not in one}
    assert ours == {route for route, *_ in RIGHTS}


@pytest.mark.parametrize("scope", SCOPES)
def test_a_scope_opens_its_routes_and_no_others(stack, mia, scope):
    expected = [0 if needed in (scope, ANY) else 40008 for _, _, needed, _ in RIGHTS]
    assert answers(staff.backend(stack, "notes", scope), mia) == expected


@pytest.mark.parametrize("role", ROLES)
def test_a_role_opens_its_routes_and_no_others(stack, mia, role):
    expected = [0 if ROLES.index(role) >= ROLES.index(least) else 40008 for *_, least in RIGHTS]
    assert answers(staff.member(stack, role, "notes"), mia) == expected


def test_support_gives_no_claim_and_sets_no_password(stack, mia):
    stack.apply('[apps.notes.claims]\ntenant = "metadata.work.tenant"')
    credential = Account("new", "notes").credential("a long password")
    for role, rc in ((SUPPORT, 40008), (ADMIN, 0)):
        rights = [
            (f"PATCH {USER}", {"metadata": {"note": "called"}}),
            (f"PATCH {USER}", {"metadata": {"work": None}}),
            ("POST /manage/users", {"account": "boss", "metadata": {"work": {"tenant": 1}}}),
            ("POST /manage/users", {"account": "new", "contact": "mia@example.com", **credential}),
        ]
        caller = staff.member(stack, role, "notes")
        assert answers(caller, mia, [(*one, None, None) for one in rights]) == [0, rc, rc, rc]


def test_another_apps_client_and_staff_reach_nothing(stack, mia):
    on_a_user = [one for one in RIGHTS if USER in one[0]]
    admin = staff.member(stack, ADMIN, "other")
    for caller in (staff.backend(stack, "other"), admin):
        assert caller.names(search="mia") == caller.names(search=mia) == []
        assert set(answers(caller, mia, on_a_user)) == {40001}
        assert set(answers(caller, mia, RIGHTS[1:], bundleId="notes")) == {40008}
        # Nor do they reach the staff's own accounts.
        own = admin.device.session["userId"]
        assert caller(f"GET /manage/users/{own}").rc == 40001
        assert caller(f"GET /manage/users/{own}", bundleId="_staff").rc == 40008


def test_no_token_of_a_user_opens_anything(stack, mia):
    joy = new_user(stack, app="notes")
    staff.backend(stack, "notes")(
        f"PATCH /manage/users/{joy.session['userId']}", {"roles": [*SCOPES, *ROLES]}
    ).ok()
    jwt = joy.another(alg=None).login(jwt=True).ok()["jwt"]
    without_factor = staff.member(stack, ADMIN, "notes", factor=False)
    for caller, rc in (
        (staff.Manager(stack, joy), 40008),
        (without_factor, 40008),
        (staff.Manager(stack, token=jwt), 40003),
        (staff.Manager(stack), 40003),
    ):
        assert set(answers(caller, mia)) == {rc}


def test_it_is_off_until_there_is_a_client_or_staff(stack, phone):
    for caller in (
        staff.Manager(stack),
        staff.Manager(stack, phone),
        staff.Manager(stack, token="a.b.c"),
    ):
        assert caller("GET /manage/users").data == {"reason": "off"}


def test_a_dropped_scope_or_client_is_out_within_a_minute(stack, clock, mia):
    backend, serving = staff.backend(stack, "notes"), stack.services
    for settings, route, rc in (
        (staff.clients(notes=[READ]), f"POST /manage/users/{mia}/endSessions", 40008),
        ("[apps.notes]\n" + staff.clients(other=[READ]), "GET /manage/users", 40003),
    ):
        backend(route).ok()
        # Elsewhere, so that the container that serves still has the old settings.
        stack.services = stack.new_services(clock)
        stack.apply(settings, ENVIRON)
        stack.services = serving
        clock.advance(59)
        assert backend(route).rc == rc


def test_actions_are_audited_under_their_makers_id(stack, mia, log):
    support = staff.member(stack, SUPPORT, "notes")
    makers = {f"staff:{support.device.session['userId']}": support}
    for operator, caller in (
        makers | {"client:notes.backend": staff.backend(stack, "notes")}
    ).items():
        log()
        caller.user(mia)
        caller(f"POST /manage/users/{mia}/endSessions").ok()
        lines = [line for line in log() if line.get("message") == "audit"]
        assert [line["event"] for line in lines] == [
            "getUser",
            "adminEndSessions",
            "endUserSessions",
        ]
        assert {(one["operator"], one["userId"], one["bundleId"]) for one in lines} == {
            (operator, mia, "notes")
        }
    assert {"type": "client", "id": "notes.backend"} in [one["by"] for one in support.history(mia)]


def test_the_staffs_app_is_no_app_of_the_stack(make_stack):
    stack = make_stack(Apps="demo", CorsOrigins="https://web.test")
    admin = staff.member(stack)
    stack.deliver_events()
    assert (list(stack.apps()), stack.events) == (["demo"], [])
    assert admin.device.another().register(account="eve").rc == 40008
    with pytest.raises(SetupError, match="_staff"):
        stack.apply("[apps._staff]")
    for method in ("PATCH", "DELETE"):
        asked = {"Origin": "https://web.test", "Access-Control-Request-Method": method}
        assert (
            "access-control-allow-origin"
            in stack.request("OPTIONS", "/manage/users/1", asked).headers
        )
