"""Which account a provider's login opens, and each known way to take one by linking."""

import pytest

from tests.server.oidc.party import CALLBACK, Party
from tests.support import authenticator as auth
from tests.support.code_login import by_code, log_in, paused, sent_code, visitor
from tests.support.hooks import overtaken_by
from tests.support.wire import all_items, new_user

ANN = "ann@example.com"
VERIFIED = {"email": ANN, "email_verified": True}


@pytest.fixture
def offer(provider):
    def make(device, at="corp", purpose="login", **claims):
        mock = provider if at == "corp" else provider.other
        return mock.offer(device, at, purpose=purpose, **{"sub": "1"} | claims)

    return make


@pytest.fixture
def enter(offer):
    return lambda device, at="corp", **claims: log_in(device, provider=offer(device, at, **claims))


@pytest.fixture
def joy(stack, provider):
    device = new_user(stack, "joy", "notes")
    device.set_contact(ANN).ok()
    return device


def links(device):
    return device.with_token("links").ok()["links"]


def confirm_address(device, attempt, address=ANN):
    code = sent_code(device, purpose="contact", attempt=attempt, contact=address)
    assert log_in(device, attempt=attempt, code="x").rc == 40005
    return log_in(device, attempt=attempt, code=code)


def test_a_link_is_the_subject_and_never_the_address(stack, enter, joy):
    bo = visitor(stack, "bo", "notes")
    made = enter(bo, email="bo@example.com", email_verified=True).ok()
    assert (bo.me().ok()["contact"], bo.me().ok()["amr"]) == ("bo@example.com", ["fed"])
    assert enter(bo.another(), **VERIFIED).ok()["userId"] == made["userId"]
    assert (bo.me().ok()["contact"], links(joy)) == ("bo@example.com", [])
    paused(enter(bo.another(), "other"), "contact")


def test_a_trusted_address_opens_its_account_and_the_owner_is_told(stack, enter, joy):
    assert enter(joy.another(), **VERIFIED).ok()["userId"] == joy.session["userId"]
    assert [(one["provider"], one["email"]) for one in links(joy)] == [("corp", ANN)]
    assert "can now be opened with" in stack.outbox[-1]["text"]


def test_an_address_that_was_only_registered_as_a_name_matches_nothing(stack, enter):
    squatter = new_user(stack, ANN, "notes")
    assert enter(squatter.another(), **VERIFIED).ok()["userId"] != squatter.session["userId"]
    assert links(squatter) == []


@pytest.mark.parametrize(
    ("at", "claims"),
    [
        ("corp", {"email": ANN}),
        ("other", VERIFIED),
        ("corp", VERIFIED | {"email": f"mailto:{ANN}"}),
        ("corp", VERIFIED | {"email": "\uff41nn@example.com"}),
    ],
)
def test_an_address_that_is_not_trusted_opens_nothing(enter, joy, at, claims):
    stranger = joy.another()
    attempt = paused(enter(stranger, at, **claims), "contact")
    assert log_in(stranger, attempt=attempt, skip=True).ok()["userId"] != joy.session["userId"]
    assert (stranger.me().ok()["contact"], stranger.me().ok()["account"]) == (None, "")


def test_a_verified_app_needs_the_contact(stack, enter):
    ann = visitor(stack, ANN, "club")
    answer = enter(ann, "other", **VERIFIED)
    attempt = paused(answer, "contact")
    assert (answer.data["suggested"], log_in(ann, attempt=attempt, skip=True).rc) == (ANN, 40008)
    assert all_items(stack)["UsersTable"] == []
    confirm_address(ann, attempt).ok()
    assert ann.me().ok()["account"] == ANN


def test_an_invited_app_makes_no_account(stack, enter):
    assert enter(visitor(stack, ANN, "staff"), **VERIFIED).data == {"reason": "invited"}


@pytest.mark.parametrize("by", ["password", "code", "provider"])
def test_a_confirmed_address_links_only_after_a_login_of_its_account(stack, enter, offer, joy, by):
    tom, laptop = new_user(stack, "tom", "notes"), joy.another()
    tom.set_contact("tom@example.com").ok()
    for owner, subject in ((joy, "joy"), (tom, "tom")):
        owner.with_password("addLink", provider=offer(owner, purpose="link", sub=subject)).ok()
    attempt = paused(confirm_address(laptop, paused(enter(laptop, "other"), "contact")), "link")

    def again(owner):
        me, device = owner.me().ok(), owner.another()
        device.key, device.id = laptop.key, laptop.id
        if by == "password":
            return device.login(attempt=attempt)
        if by == "provider":
            return log_in(device, attempt=attempt, provider=offer(device, sub=me["account"]))
        device.account = visitor(stack, me["contact"], "notes").account
        return by_code(device, attempt=attempt)

    assert (again(tom).data, len(links(joy)), len(links(tom))) == ({"reason": "otherAccount"}, 1, 1)
    assert again(joy).ok()["userId"] == joy.session["userId"]
    assert enter(joy.another(), "other").ok()["userId"] == joy.session["userId"]


def test_a_provider_never_passes_the_lock_and_links_only_at_the_end(enter, joy):
    joy.lock()
    laptop = joy.another()
    answer = enter(laptop, **VERIFIED)
    attempt = paused(answer, "factor")
    assert (answer.data["methods"], links(joy)) == (["code", "recoveryCode"], [])
    code = sent_code(laptop, purpose="device", attempt=attempt)
    log_in(laptop, attempt=attempt, code=code).ok()
    assert len(links(joy)) == 1


@pytest.mark.parametrize(("seconds", "rc"), [(299, 0), (300, 40005)])
def test_there_is_time_to_type_the_password_for_a_link(offer, joy, clock, seconds, rc):
    result = offer(joy, purpose="link")
    clock.advance(seconds)
    assert joy.with_password("addLink", provider=result).rc == rc


def test_a_link_has_one_account(stack, offer, joy):
    tom = new_user(stack, "tom", "notes")
    joys, toms = (offer(one, purpose="link") for one in (joy, tom))
    assert joy.with_token("addLink", {"provider": joys}).rc == 50001
    with overtaken_by(stack, lambda: tom.with_password("addLink", provider=toms).ok()):
        assert joy.with_password("addLink", provider=joys).rc == 10001
    tom.with_password("deleteAccount").ok()
    assert joy.with_password("addLink", provider=joys).rc == 0


def test_removing_a_link_ends_its_sessions_and_attempts(enter, offer, joy):
    link = joy.with_password("addLink", provider=offer(joy, "other", "link")).ok()
    intruder, waiting = joy.another(), joy.another()
    app = auth.set_totp(joy)
    log_in(intruder, attempt=paused(enter(intruder, "other"), "factor"), totp=app.next_code()).ok()
    attempt = paused(enter(waiting, "other"), "factor")
    joy.with_password("removeLink", linkId=link["linkId"]).ok()
    assert (joy.me().rc, intruder.me().rc, links(joy)) == (0, 40003, [])
    assert log_in(waiting, attempt=attempt, totp=app.next_code()).data == {"reason": "attempt"}


@pytest.mark.parametrize("kept", [False, True])
def test_a_reset_names_and_removes_a_young_link(enter, offer, joy, kept):
    intruder = joy.another().logged_in()
    link = intruder.with_password("addLink", provider=offer(intruder, "other", "link")).ok()
    body = joy.account.named | {"ticket": joy.ticket("reset")}
    (listed,) = joy.call("resetPassword", body | {"dryRun": True}).ok()["removes"]
    assert (listed["id"], listed["type"]) == (link["linkId"], "link")
    body |= joy.account.credential("second password") | {"keep": [listed["id"]] * kept}
    joy.call("resetPassword", body).ok()
    assert enter(intruder, "other").rc == (0 if kept else 40009)


def test_the_last_way_in_stays_and_confirms(stack, enter, offer, clock):
    bo = visitor(stack, "bo", "notes")
    log_in(bo, attempt=paused(enter(bo), "contact"), skip=True).ok()
    (link,) = links(bo)
    assert bo.with_token("removeLink", {"linkId": link["linkId"]}).data["reason"] == "lastWayIn"
    clock.advance(300)
    other = {"provider": offer(bo, purpose="confirm", sub="someone else")}
    assert bo.with_token("confirm", other).data == {"reason": "otherAccount"}
    confirmed = bo.with_token("confirm", {"provider": offer(bo, purpose="confirm")}).ok()
    bo.with_token("deleteAccount", confirmed).ok()
    assert [item["pk"]["S"] for item in all_items(stack)["SaltsTable"]] == ["apps"]


def test_a_contact_is_no_way_in_by_reset_for_an_account_with_no_name(stack, provider, enter):
    stack.apply("[apps.notes]\n" + provider.settings("notes"), provider.environ)
    bo = visitor(stack, "bo", "notes")
    log_in(bo, attempt=paused(enter(bo), "contact"), skip=True).ok()
    bo.ask_contact_code(ANN).ok()
    bo.with_token("setContact", {"code": bo.last_code()}).ok()
    answer = bo.with_token("removeLink", {"linkId": links(bo)[0]["linkId"]})
    assert answer.data.get("reason") == "lastWayIn"


def test_removing_a_link_ends_what_its_sessions_approved(stack, provider, enter, offer, joy):
    client = f'clients.native.redirect_uris = ["{CALLBACK}"]\n'
    stack.apply(f"[apps.notes]\n{client}{provider.settings('notes')}", provider.environ)
    link = joy.with_password("addLink", provider=offer(joy, purpose="link")).ok()
    intruder, party = joy.another(), Party(stack, "native")
    log_in(intruder, provider=provider.native(intruder)).ok()
    party.log_in(intruder)
    joy.with_password("removeLink", linkId=link["linkId"]).ok()
    assert party.refresh().status == 400


def test_a_link_is_announced_and_is_part_of_my_data(stack, provider, offer, joy):
    joy.with_password("addLink", provider=offer(joy, purpose="link")).ok()
    assert "can now be opened with" in stack.outbox[-1]["text"]
    (link,) = joy.with_token("myData").ok()["links"]
    assert [one["subject"] for one in link["subjects"]] == ["1"]


def test_removing_a_link_needs_a_proof(offer, joy):
    link = joy.with_password("addLink", provider=offer(joy, purpose="link")).ok()
    assert joy.with_token("removeLink", {"linkId": link["linkId"]}).rc == 50001
