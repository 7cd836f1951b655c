"""Rule 5: every message is true, and only what might be an intruder's doing is an alarm."""

import pytest

from saltgate_auth.constants import INVITATION_SECONDS
from saltgate_auth.delivery.wording import BUILT_IN, PLACEHOLDER, Kind, placeholders
from saltgate_auth.operator import inviting
from tests.support import authenticator as auth
from tests.support.operator import Operator, invitation
from tests.support.sign_up import SETTINGS, signed_up
from tests.support.wire import Account, Device, new_user


@pytest.fixture
def told(stack):
    """The kinds of the messages since it was last called."""
    stack.apply(SETTINGS)
    read = len(stack.outbox)

    def kinds():
        nonlocal read
        new, read = stack.outbox[read:], len(stack.outbox)
        return [
            next(
                kind
                for kind, words in BUILT_IN["en"].items()
                if one["subject"].endswith(words.subject[5:])
            )
            for one in new
        ]

    return kinds


def invite(stack):
    inviting.invite(Operator(stack), "invited", "Ann & Bo+1", "ann@example.com", None)
    link = invitation(stack)
    return Device(stack, Account(link["account"], "invited")), link["ticket"]


@pytest.mark.parametrize("kind", Kind)
def test_both_languages_have_the_same_blanks(kind):
    needed, allowed = placeholders(kind)
    english, chinese = (set(PLACEHOLDER.findall(BUILT_IN[tag][kind].text)) for tag in ("en", "zh"))
    assert needed <= english == chinese <= allowed


def test_each_change_is_told_as_what_it_is(reachable, told):
    reachable.change_password("first password", keepSessions=True).ok()
    reachable.change_password("second password").ok()
    assert told() == [Kind.PASSWORD_RENEWED, Kind.PASSWORD_CHANGED]
    reachable.lock()
    reachable.lock()
    assert told() == [Kind.LOCK_ON, Kind.NEW_RECOVERY_CODES]
    auth.set_totp(reachable)
    reachable.with_password("setDeviceLock", enabled=False).ok()
    reachable.with_password("setDeviceLock", enabled=False).ok()
    assert told() == [Kind.FACTOR_ADDED, Kind.FACTOR_REMOVED, Kind.LOCK_OFF]


def test_the_lock_is_told_of_even_if_the_codes_are_kept(reachable, change_account, told):
    change_account(reachable, lambda user: user.recovery_digests.append("an imported one"))
    keep = [reachable.me().ok()["recoveryCodesId"]]
    assert reachable.with_password("setDeviceLock", enabled=True, keep=keep).ok() == {}
    assert told() == [Kind.LOCK_ON]


@pytest.mark.parametrize(
    ("app", "kind"), [("verified", Kind.RENAMED), ("demo", Kind.CONTACT_REPLACED)]
)
def test_only_a_rename_is_promised_and_told_as_one(stack, told, app, kind):
    owner = signed_up(stack, "pia@example.com", app)
    assert owner.me().ok()["nameFollowsContact"] == (kind is Kind.RENAMED)
    owner.set_contact("pia@example.org").ok()
    assert (told()[-1], stack.outbox[-1]["to"]) == (kind, "pia@example.com")


def test_an_imported_accounts_first_device_is_no_alarm(reachable, change_account, told):
    app = auth.set_totp(reachable)
    change_account(reachable, lambda user: (user.devices.clear(), user.void_recovery_codes()))
    assert reachable.login().data == {"methods": ["totp"]}
    told()
    auth.totp_login(reachable, app)
    assert told() == []
    auth.totp_login(reachable.another(), app)
    assert told() == [Kind.NEW_DEVICE]


def test_an_invitation_is_one_link_that_works_once_and_raises_no_alarm(stack, told):
    ann, ticket = invite(stack)
    stack.services.clock.advance(INVITATION_SECONDS - 10)
    assert ann.login(ticket=ticket).rc == 40005
    ann.reset_password("her own", ticket).ok()
    assert ann.logged_in().me().ok()["account"] == "Ann & Bo+1"
    assert (ann.reset_password("another's", ticket).rc, told()) == (40005, [Kind.INVITATION])


def test_after_seven_days_a_code_sets_the_first_password(stack, told):
    ann, ticket = invite(stack)
    stack.services.clock.advance(INVITATION_SECONDS + 1)
    assert ann.reset_password("her own", ticket).rc == 40005
    ann.reset_password("her own", ann.ticket("reset")).ok()
    assert told() == [Kind.INVITATION, Kind.FIRST_PASSWORD_CODE]
    ann.reset_password("her second", ann.ticket("reset")).ok()
    assert told() == [Kind.RESET_CODE, Kind.PASSWORD_RESET]


def test_an_invitation_opens_no_other_account_and_dies_with_the_first_password(stack, told):
    ann, first = invite(stack)
    _, second = invite(stack)
    inviting.invite(Operator(stack), "invited", "Eve", "eve@example.com", None)
    assert Device(stack, Account("Eve", "invited")).reset_password("Ann's", first).rc == 40005
    ann.reset_password("her own", first).ok()
    assert ann.reset_password("another's", second).rc == 40005


def test_a_first_password_by_a_recovery_code_is_told(reachable, change_account, told):
    code = reachable.lock()[0]
    change_account(reachable, lambda user: (user.devices.clear(), setattr(user, "verifier", "")))
    reachable.reset_password("a first password", reachable.ticket("reset", code)).ok()
    assert told()[-1] == Kind.PASSWORD_SET


def test_a_code_comes_in_the_language_of_the_page(stack, reachable):
    asked = reachable.account.named | {"purpose": "reset", "language": "zh-CN"}
    reachable.another().call("sendCode", asked).ok()
    assert "重置密码" in stack.outbox[-1]["text"]


@pytest.mark.parametrize("purpose", ["reset", "device"])
def test_a_code_asked_for_under_the_address_brings_the_names(stack, reachable, told, purpose):
    replies = [
        Device(stack, Account(name)).ask_code(purpose).ok()
        for name in ("Joy@Example.com", "nobody@example.com")
    ]
    assert (replies, told()) == ([{}, {}], [Kind.NAMES])
    assert "\njoy\n" in stack.outbox[-1]["text"]


@pytest.mark.parametrize(("contact", "shown"), [("all@example.com", 7), ("+447911123456", 5)])
def test_the_list_of_names_is_whole_or_says_that_it_is_not(stack, contact, shown):
    for number in range(7):
        device = new_user(stack, f"member {number}")
        device.set_contact(contact).ok()
    device.call("sendCode", {"purpose": "name", "contact": contact, "bundleId": "demo"}).ok()
    text = stack.outbox[-1]["text"]
    assert (text.count("member"), "(+2)" in text) == (shown, shown < 7)


def test_a_passkey_named_with_spaces_has_no_name(phone):
    auth.add_passkey(phone, name=" \u00a0 ")
    assert auth.factors(phone)[0]["name"] is None
