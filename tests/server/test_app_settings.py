"""How functions come by the stored settings, and what the settings do to messages."""

import json

import pytest

from saltgate_auth.delivery import languages, messages, wording
from saltgate_auth.settings.apps import App
from tests.support.hooks import calls_made
from tests.support.wire import Account, Device, all_items, new_user

WORDED = """
[apps.demo]
name = "Notes & <Co>"
language = "zh"

[apps.demo.messages.fr.reset_code]
subject = "{app} : votre code"
text = "Votre code : {code} ({minutes} min)"
"""


def apply_elsewhere(stack, settings):
    """As the operator does: the running container keeps its cache."""
    running = stack.services
    stack.services = stack.new_services(running.clock)
    stack.apply(settings)
    stack.services = running


def app_info(stack, app="demo"):
    return json.loads(stack.request("GET", f"/app?bundleId={app}").body)


def test_a_warm_request_sees_new_settings_within_a_minute_at_no_extra_call(stack, phone, clock):
    browser = phone.another(alg=None).logged_in()
    clock.advance(59)
    with calls_made(stack) as calls:
        browser.me().ok()
    assert calls == ["BatchGetItem"]

    apply_elsewhere(stack, '[apps.added]\nsign_up = "open"')
    clock.advance(59)
    newcomer = Device(stack, Account(app="added"))
    assert newcomer.register().rc == 0
    apply_elsewhere(stack, '[apps.added]\nsign_up = "invited"')
    clock.advance(59)
    newcomer.account.name = "mia"
    assert newcomer.register().rc == 40008


def test_settings_that_cannot_be_read_are_an_outage(stack, phone, clock):
    stack.apply(WORDED)
    phone.me().ok()
    (item,) = (one for one in all_items(stack)["SaltsTable"] if one["pk"]["S"] == "apps")
    item["data"]["B"] = item["data"]["B"][:-1]
    stack.client("dynamodb").put_item(TableName=stack.tables["SaltsTable"], Item=item)
    clock.advance(59)
    assert [phone.me().rc, phone.login().rc, app_info(stack)["rc"]] == [20001] * 3


def test_app_tells_a_page_what_it_needs_and_no_secret(stack):
    client = '[apps.demo.clients.web]\nredirect_uris = ["https://example.com/"]\nsecret_env = "S"'
    stack.apply(WORDED + client, {"S": "a secret of thirty-two characters"})
    assert app_info(stack)["data"] == {
        "bundleId": "demo",
        "name": "Notes & <Co>",
        "scheme": "signed-time",
        "signUp": "open",
        "secondFactor": "optional",
        "language": "zh",
        "migration": False,
        "accountKind": "name",
        "channels": ["email", "sms"],
        "color": None,
        "logoUrl": None,
        "homeUrl": None,
        "passkeyDomain": "localhost",
        "passwordPolicy": {"refuseNames": False, "refuseBreached": False},
        "login": ["password", "passkey"],
        "providers": [],
    }
    assert app_info(stack, "other")["rc"] == 50003


def test_a_stack_may_start_with_no_app(make_stack):
    assert Device(make_stack(Apps=""), Account()).register().rc == 50003


def test_messages_use_the_apps_name_and_the_users_language(stack):
    stack.apply(WORDED)
    phone = new_user(stack)
    phone.set_contact().ok()
    assert "您在 Notes & <Co> 用于确认联系方式的验证码，5 分钟" in stack.outbox[-1]["text"]
    assert "Notes &amp; &lt;Co&gt;" in stack.outbox[-1]["html"]

    login = phone.prepare_login()
    login.headers["Accept-Language"] = "de, fr-CA;q=0.8, en;q=0.5"
    login.send().ok()
    # A request that names no language gets the account's. What French lacks comes in the app's.
    phone.another().ask_code("reset").ok()
    assert stack.outbox[-1]["text"] == f"Votre code : {phone.last_code()} (5 min)"
    assert stack.outbox[-1]["subject"] == "Notes & <Co> : votre code"
    phone.change_password("second password").ok()
    assert "密码已修改" in stack.outbox[-1]["text"]
    phone.logged_in(language="en-GB").change_password("third password").ok()
    assert "password was changed" in stack.outbox[-1]["text"]


@pytest.mark.parametrize(
    ("header", "chosen"),
    [("zh_CN", "zh"), ("en;q=0.3,ZH-Hant;q=0.9", "zh"), ("zh;q=0,*", None), ("<x>;q=no", None)],
)
def test_a_language_is_chosen_by_preference(header, chosen):
    assert languages.choose(App(), header) == chosen


@pytest.mark.parametrize("language", wording.BUILT_IN)
def test_every_built_in_message_has_its_placeholders(language):
    for kind in wording.Kind:
        needed, allowed = wording.placeholders(kind)
        used = set(wording.PLACEHOLDER.findall(wording.BUILT_IN[language][kind].text))
        assert needed <= used <= allowed


def test_a_name_that_looks_like_a_placeholder_stays_text():
    message = messages.compose("demo", App(), None, wording.Kind.NAMES, names="{app} {0}")
    assert "{app} {0}" in message.text
    assert "{app} {0}" in message.html
