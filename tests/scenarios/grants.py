"""Machines, devices and other people's clients."""

from tests.scenarios.webhooks import _queued
from tests.server.oidc import outsiders, party
from tests.server.oidc.outsiders import NOTES, Outsider
from tests.support.outside import Outside, answers
from tests.support.scenario import Scene, equals, has, rare, usual
from tests.support.wire import BASE

READ = {"resource": NOTES, "scope": "notes:read"}
METADATA = "/.well-known/oauth-authorization-server"


def _client(world, client_id, settings=outsiders.SETTINGS):
    world.stack.apply(settings, party.ENVIRON)
    return Outsider(world.stack, client_id)


def _device(world):
    terminal = _client(world, "terminal")
    terminal.start_device(**READ).ok()
    return terminal


def _by_document(world):
    site = world.mocks.enter_context(Outside())
    url = f"{site.url}/client.json"
    site.behaviour = answers({"client_id": url, "redirect_uris": [party.CALLBACK]})
    return _client(world, url)


def _told_of_logouts(world):
    site = world.mocks.enter_context(Outside())
    heading = "[apps.demo.clients.tool]"
    told = f'{heading}\nbackchannel_logout_uri = "{site.url}"'
    tool = _client(world, "tool", outsiders.SETTINGS.replace(heading, told))
    tool.log_in(world.laptop)
    return tool


def _consents(world):
    return world.laptop.with_token("consents").ok()["consents"]


@usual(f"GET {METADATA}")
def server_metadata(world):
    return Scene(world.http("GET", METADATA), check_data=has(issuer=BASE))


@usual(f"GET {METADATA}/{{basePath+}}")
def server_metadata_under_a_base_path(world):
    parameters = world.stack.services.parameters
    world.mocks.callback(setattr, parameters, "public_url", parameters.public_url)
    world.mocks.callback(world.stack.environ.update, PUBLIC_URL=world.stack.environ["PUBLIC_URL"])
    parameters.public_url = world.stack.environ["PUBLIC_URL"] = f"{BASE}/auth"
    return Scene(world.http("GET", f"{METADATA}/auth"), check_data=has(issuer=f"{BASE}/auth"))


@rare("POST /token")
def machine_token(world):
    request = world.request_of(_client(world, "reports").machine_token, **READ)
    return Scene(request, check_data=has(scope="notes:read"), public_fields=("grant_type",))


@usual("POST /deviceAuthorization")
def start_a_device(world):
    request = world.request_of(_device(world).start_device, **READ)
    return Scene(request, check_data=has(interval=5), secret_fields=("device_code",))


@rare("POST /deviceAuthorization")
def start_a_device_with_no_such_grant(world):
    return Scene(world.request_of(_client(world, "tool").start_device), 400)


@usual("GET /device")
def type_a_code(world):
    terminal = _device(world)
    return Scene(world.request_of(terminal.visit, terminal.started["user_code"]))


@rare("GET /device")
def type_a_wrong_code(world):
    return Scene(world.request_of(_device(world).visit, "BBBB-BBBB"), 400)


@rare("POST /approve")
def answer_a_device(world):
    return Scene(world.request_of(_device(world).answer, world.laptop), check_data=equals({}))


@rare("POST /token")
def poll_too_early(world):
    return Scene(world.request_of(_device(world).poll), 400)


@rare("POST /token")
def poll(world):
    terminal = _device(world)
    terminal.answer(world.laptop).ok()
    return Scene(world.request_of(terminal.poll), check_data=has(scope="notes:read"))


@usual("POST /registerClient")
def register_a_client(world):
    _client(world, "tool")
    request = world.request_of(outsiders.register, world.stack)
    return Scene(request, check_data=has(client_name="Helper"), secret_fields=("client_secret",))


@rare("POST /registerClient")
def register_where_no_api_is_open(world):
    return Scene(world.request_of(outsiders.register, world.stack), 400)


@rare("GET /authorize")
def authorize_by_a_metadata_document(world):
    helper = _by_document(world)
    helper.authorize(**READ)
    return Scene(world.request_of(helper.authorize, **READ))


@rare("GET /authorize")
def authorize_as_the_first_from_an_address(world):
    helper = _by_document(world)
    world.clock.advance(600)
    return Scene(world.request_of(helper.authorize, **READ))


@rare("POST /approve")
def agree_to_more(world):
    helper = _by_document(world)
    helper.agree(world.laptop, resource=NOTES).ok()
    return Scene(world.request_of(helper.agree, world.laptop, **READ))


@usual("GET /consents")
def list_consents(world):
    def check(data):
        assert [one["clientName"] for one in data["consents"]] == ["A partner"]

    _client(world, "partner").agree(world.laptop, **READ).ok()
    return Scene(world.with_token("consents"), check_data=check, public_fields=("consentId",))


@usual("POST /removeConsent")
def withdraw_a_consent(world):
    _client(world, "partner").get_in(world.laptop, **READ)
    request = world.with_token("removeConsent", {"consentId": _consents(world)[0]["consentId"]})
    return Scene(
        request, effects=[(lambda: len(_consents(world)), 1, 0)], public_fields=("consentId",)
    )


@rare("POST /removeConsent")
def withdraw_no_consent(world):
    return Scene(world.with_token("removeConsent", {"consentId": "none"}), 40006)


@rare("POST /revoke")
def revoke_with_a_back_channel(world):
    return Scene(world.request_of(_told_of_logouts(world).revoke))


@rare("GET /endSession")
def end_a_session_with_a_back_channel(world):
    tool = _told_of_logouts(world)
    return Scene(world.request_of(tool.end_session, id_token_hint=tool.tokens["id_token"]))


@rare("deliveries")
def deliver_a_logout_token(world):
    _told_of_logouts(world).revoke().ok()
    return Scene(_queued(world), check_data=equals({"batchItemFailures": []}))
