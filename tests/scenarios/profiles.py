"""Profiles, terms and claims."""

from tests.server.oidc.party import Party
from tests.support import notes_app as notes
from tests.support.invocations import Guarded
from tests.support.scenario import Scene, equals, has, rare, scenario, usual

NAME, PLAN = "Mia Private-Person", "the private plan"


def _mia(world, *settings):
    notes.apply(world.stack, notes.FIELDS, *settings)
    return notes.member(world.stack, profile={"name": NAME})


def _with_a_new_claim(world):
    """The settings name a value that the account has no copy of yet."""
    mia = _mia(world)
    notes.merge_metadata(mia, {"plan": PLAN})
    notes.apply(world.stack, notes.CLAIMS)
    return mia


def _jwt_has_the_plan(field):
    def check(data):
        assert notes.payload_of(data[field])["plan"] == PLAN

    return check


@scenario("POST /register")
def register_with_a_profile(world):
    notes.apply(world.stack, 'sign_up_fields = ["name"]', 'terms_version = "1"')
    mia = notes.visitor(world.stack)
    request = world.request_of(mia.register, profile={"name": NAME}, acceptTerms="1")
    return Scene(request, effects=[(lambda: world.password_works(*_of(mia)), False, True)])


def _of(device):
    return device.account.password, device.account


@usual("GET /profile")
def get_profile(world):
    return Scene(notes.get_profile(_mia(world)), check_data=equals({"profile": {"name": NAME}}))


@usual("POST /profile")
def set_profile(world):
    mia, company = _mia(world), {"company": "The Private Company"}
    request = world.with_token("profile", {"profile": {"name": None, **company}}, mia)
    return Scene(request, effects=[(lambda: notes.profile_of(mia), {"name": NAME}, company)])


@usual("POST /acceptTerms")
def accept_terms(world):
    mia = _mia(world)
    notes.apply(world.stack, 'terms_version = "2026-12"')
    request = world.with_token("acceptTerms", {"acceptTerms": "2026-12"}, mia)
    return Scene(request, effects=[(lambda: mia.me().ok().get("needsTerms"), True, None)])


@usual("GET /myData")
def my_data(world):
    request = world.with_token("myData", device=_with_a_new_claim(world))
    return Scene(request, check_data=has(profile={"name": NAME}, metadata={"plan": PLAN}))


@rare("POST /login")
def login_with_a_new_claim(world):
    request = _with_a_new_claim(world).prepare_login(jwt=True)
    return Scene(request, check_data=_jwt_has_the_plan("jwt"), private=[PLAN])


@rare("POST /refresh")
def refresh_with_a_new_claim(world):
    mia = _with_a_new_claim(world)
    request = mia.prepare("refresh", {"refreshToken": mia.session["refreshToken"], "jwt": True})
    return Scene(request, check_data=_jwt_has_the_plan("jwt"), private=[PLAN])


@rare("POST /setContact")
def rename_with_a_new_claim(world):
    notes.apply(world.stack, 'sign_up = "verified"')
    mia = notes.visitor(world.stack, "mia@example.com")
    mia.register(code=mia.code("register")).ok()
    notes.merge_metadata(mia.logged_in(), {"plan": PLAN})
    notes.apply(world.stack, 'sign_up = "verified"', notes.CLAIMS)
    mia.ask_contact_code("mia@example.org").ok()
    body = {"code": mia.last_code(), **mia.proof("setContact")}
    return Scene(world.with_token("setContact", body, mia), check_data=world.check_tokens(mia))


@rare("authorizer")
def authorizer_with_a_new_claim(world):
    notes.apply(world.stack)
    notes.merge_metadata(world.laptop, {"plan": PLAN})
    world.stack.apply(f"[apps.demo]\n{notes.CLAIMS}")
    request = Guarded(**vars(world.with_token("notes")))
    return Scene(request, check_data=has(claims=f'{{"plan":"{PLAN}"}}'), private=[PLAN])


@rare("POST /introspect")
def introspect_with_a_new_claim(world):
    mia, web = _with_a_new_claim(world), Party(world.stack)
    token = web.log_in(mia)["access_token"]
    # One that her metadata lacks, since the OpenAPI file cannot list an app's own claims.
    notes.apply(world.stack, 'claims.tier = "metadata.tier"')
    request = world.request_of(web.introspect, token)
    return Scene(request, check_data=has(active=True), public_fields=("iss", "token_type"))
