"""The way to an outside provider, and back."""

from urllib.parse import urlsplit

from tests.server.providers.steps import log_in
from tests.support.provider import SECRET, MockProvider, callback, query_of, start
from tests.support.scenario import Scene, has, rare, scenario, usual

PERSON = {"sub": "1234567890123", "email": "joy.smith@example.org", "name": "Joy at the provider"}
PRIVATE = [SECRET, *PERSON.values()]


def _provider(world, type="oidc"):
    mock = world.mocks.enter_context(MockProvider(world.clock, type))
    world.stack.apply(mock.settings(trust_email=True), mock.environ)
    return mock


def _has_url(data):
    assert query_of(data["url"])["redirect_uri"].endswith("/callback/corp")


def _has_nonce(data):
    assert len(data["nonce"]) == 64


def _has_result(data):
    assert urlsplit(data["location"]).fragment.startswith("result=")


@usual("POST /startProvider")
def to_log_in(world):
    _provider(world, "github")
    return Scene(world.request_of(start, world.stranger), check_data=_has_url)


@scenario("POST /startProvider", atomic=False)
def with_discovery(world):
    _provider(world)
    return Scene(world.request_of(start, world.laptop, purpose="link"), check_data=_has_url)


@rare("POST /startProvider")
def on_a_phone(world):
    _provider(world)
    return Scene(world.request_of(start, world.browser, native=True), check_data=_has_nonce)


def _coming_back(world, type, method):
    mock = _provider(world, type)
    answer = mock.approve(start(world.stranger).ok()["url"], **PERSON)
    request = callback(world.stack, "corp", method, **answer)
    return Scene(request, check_data=_has_result, private=PRIVATE, secret_fields=("state", "code"))


@usual("GET /callback/{provider}", atomic=False)
def by_redirect(world):
    return _coming_back(world, "github", "GET")


@usual("POST /callback/{provider}", atomic=False)
def by_form(world):
    return _coming_back(world, "apple", "POST")


@rare("GET /callback/{provider}")
def with_a_link(world):
    mock = _provider(world, "github")
    offer = mock.offer(world.laptop, purpose="link", **PERSON)
    world.laptop.with_password("addLink", provider=offer).ok()
    answer = mock.approve(start(world.stranger).ok()["url"], **PERSON)
    return Scene(callback(world.stack, "corp", **answer), check_data=_has_result, private=PRIVATE)


@rare("POST /login")
def with_an_id_token(world):
    offer = _provider(world).native(world.stranger, email_verified=True, **PERSON)
    request = world.stranger.prepare("login", {"bundleId": world.account.app, "provider": offer})
    return Scene(request, check_data=has(created=True), private=[*PRIVATE, offer["idToken"]])


@rare("POST /confirm")
def with_a_second_bad_id_token(world):
    """It is added to the address's count."""
    mock, device = _provider(world), world.stranger
    log_in(device, mock.offer(device, email_verified=True, **PERSON)).ok()
    first, second = (mock.native(device, purpose="confirm", aud="another") for _ in range(2))
    device.with_token("confirm", {"provider": first})
    return Scene(world.with_token("confirm", {"provider": second}, device), rc=40005)
