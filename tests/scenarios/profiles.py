"""Profiles, terms and claims."""

from tests.support import notes_app as notes
from tests.support.scenario import Scene, equals, has, scenario, usual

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
