"""Logins by a sent code, links to providers, and confirming with no password."""

from tests.support import authenticator as auth
from tests.support.code_login import by_code, confirmation, log_in, paused, sent_code, visitor
from tests.support.provider import MockProvider
from tests.support.scenario import Scene, equals, rare, scenario, usual

ANN = "ann.example@example.com"
LOGIN = scenario("POST /login", outages=(40001,))


def _settings(world):
    return f'[apps.{world.account.app}]\nlogin = ["password", "passkey", "code"]\n'


def _with_codes(world, address=ANN):
    world.stack.apply(_settings(world))
    return visitor(world.stack, address, world.account.app)


def _with_provider(world):
    mock = world.mocks.enter_context(MockProvider(world.clock))
    provider = mock.settings(world.account.app, "corp", trust_email=True)
    world.stack.apply(_settings(world) + provider, mock.environ)
    return mock


def _linked(world, device=None):
    """The provider, and the id of Joy's link."""
    mock, device = _with_provider(world), device or world.laptop
    offer = mock.offer(device, "corp", purpose="link", sub="the subject of Joy")
    return mock, device.with_password("addLink", provider=offer).ok()["linkId"]


def _counts_links(world, before, after):
    return lambda: len(world.laptop.with_token("links").ok()["links"]), before, after


@scenario("POST /sendCode", outages=(20002,), atomic=False)
def send_a_login_code(world):
    ann = _with_codes(world)
    request = ann.prepare("sendCode", ann.account.named | {"purpose": "login"})
    return Scene(request, check_data=equals({}))


@LOGIN
def sign_up_by_code(world):
    ann = _with_codes(world)
    request = world.request_of(by_code, ann, sent_code(ann), to="/login")
    return Scene(request, check_data=world.check_tokens(ann))


@LOGIN
def pause_for_a_factor(world):
    joy, app = _with_codes(world, world.contact), auth.set_totp(world.laptop)

    def check(data):
        log_in(joy, attempt=data["attempt"], totp=app.next_code()).ok()

    request = world.request_of(by_code, joy, sent_code(joy), to="/login")
    return Scene(request, 40009, check_data=check, secret_fields=("attempt",))


@rare("POST /login")
def go_on_with_a_factor(world):
    joy, app = _with_codes(world, world.contact), auth.set_totp(world.laptop)
    attempt = paused(by_code(joy), "factor")
    request = joy.prepare("login", {"attempt": attempt, "totp": app.next_code()})
    return Scene(request, check_data=world.check_tokens(joy), secret_fields=("attempt",))


@rare("POST /login")
def sign_up_by_provider(world):
    claims = {
        "sub": "the subject of Ann",
        "email": ANN,
        "email_verified": True,
        "name": "Ann Example",
    }
    offer = _with_provider(world).offer(world.stranger, "corp", **claims)
    request = world.stranger.prepare("login", {"provider": offer})
    return Scene(request, check_data=world.check_tokens(world.stranger))


@rare("POST /login")
def link_by_a_trusted_address(world):
    mock = _with_provider(world)
    world.laptop.set_contact(ANN).ok()
    claims = {
        "sub": "the subject of Joy",
        "email": ANN,
        "email_verified": True,
        "name": "Joy Example",
    }
    request = world.stranger.prepare(
        "login", {"provider": mock.offer(world.stranger, "corp", **claims)}
    )
    return Scene(request, effects=[_counts_links(world, 0, 1)])


@usual("GET /links")
def list_links(world):
    _linked(world)
    return Scene(
        world.with_token("links"), check_data=equals(world.laptop.with_token("links").ok())
    )


@usual("POST /addLink")
def add_a_link(world):
    offer = _with_provider(world).offer(
        world.laptop, "corp", purpose="link", sub="the subject of Joy"
    )
    return Scene(
        world.with_password("addLink", provider=offer), effects=[_counts_links(world, 0, 1)]
    )


@usual("POST /removeLink")
def remove_a_link(world):
    request = world.with_password("removeLink", linkId=_linked(world)[1])
    return Scene(request, effects=[_counts_links(world, 1, 0)])


@rare("POST /removeLink")
def remove_the_link_that_made_the_session(world):
    mock, link_id = _linked(world)
    for device in (world.laptop, world.phone):
        log_in(device, provider=mock.offer(device, "corp", sub="the subject of Joy")).ok()
    request = world.with_password("removeLink", linkId=link_id)
    return Scene(request, effects=[world.stays(world.laptop), world.ends(world.phone)])


@rare("POST /removeDevice")
def remove_the_device_that_added_a_link(world):
    _linked(world, world.phone)
    request = world.with_password("removeDevice", deviceId=world.phone.id)
    return Scene(request, effects=[_counts_links(world, 1, 0)])


@rare(f"POST /{auth.REMOVAL}")
def remove_a_factor_and_a_link_of_no_device(world):
    _linked(world, world.phone)
    request = world.with_password(auth.REMOVAL, factorId=auth.set_totp(world.laptop).factor_id)
    return Scene(request, effects=[_counts_links(world, 1, 0)])


@rare("POST /changePassword")
def change_the_password_and_drop_a_link_of_no_device(world):
    _linked(world, world.phone)
    world.laptop.lock()
    request = world.with_password("changePassword", **world.account.credential("second password"))
    return Scene(request, effects=[_counts_links(world, 1, 0)])


@rare("POST /resetPassword")
def reset_and_drop_a_young_link(world):
    _, link_id = _linked(world)

    def check(data):
        assert [one["id"] for one in data["removes"]] == [link_id]

    ticket, credential = world.stranger.ticket("reset"), world.account.credential("second password")
    return Scene(world.named("resetPassword", ticket=ticket, **credential), check_data=check)


@usual("POST /confirm")
def confirm_by_code(world):
    ann = _with_codes(world)
    by_code(ann).ok()
    world.clock.advance(300)

    def check(data):
        ann.with_token("setDeviceLock", {"enabled": True, **data}).ok()

    request = world.with_token("confirm", {"code": sent_code(ann, purpose="confirm")}, ann)
    return Scene(request, check_data=check, secret_fields=("confirmation",))


@rare("POST /deleteAccount")
def delete_with_a_confirmation(world):
    ann = _with_codes(world)
    by_code(ann).ok()
    request = world.with_token("deleteAccount", {"confirmation": confirmation(ann)}, ann)
    return Scene(request, effects=[world.ends(ann)])
