"""`apply` and `settings`, judged by what the service then does."""

import json

import msgspec
import pytest

from saltgate_admin import stored_settings
from saltgate_admin.errors import BadSettings
from saltgate_auth.settings.apps import App
from saltgate_auth.settings.clients import Client
from saltgate_auth.settings.messages import Kind, Wording
from saltgate_auth.store.apps import APPS_KEY, StoredApps
from saltgate_auth.store.items import bare_item
from tests.support.wire import Account, Device, all_items

SECRET = "a-client-secret-" * 2
NOTES = """
[apps.notes]
name = "Private Notes"
scheme = "hmac-time"
[apps.notes.clients.web]
redirect_uris = ["https://notes.example.com/callback"]
secret_env = "WEB_SECRET"
[apps.notes.cognito]
region = "eu-west-1"
client_id = "pool"
secret_env = "WEB_SECRET"
"""


@pytest.fixture
def apply(admin, tmp_path, monkeypatch):
    monkeypatch.setenv("WEB_SECRET", SECRET)

    def apply(text, *options):
        (file := tmp_path / "saltgate.toml").write_text(text)
        return admin("apply", str(file), *options)

    return apply


def described(stack, app):
    stack.services.clock.advance(60)
    return json.loads(stack.request("GET", f"/app?bundleId={app}").body)["data"]


def test_settings_reach_the_service_and_print_back(apply, admin, stack, audit_lines, monkeypatch):
    assert '+ apps.notes.name = "Private Notes"' in apply(NOTES, "--dry-run").ok().out
    assert described(stack, "notes") == {}
    first = apply(NOTES).ok()
    assert described(stack, "notes")["name"] == "Private Notes"
    assert "Private" not in str(all_items(stack))

    printed = admin("settings").ok().out
    assert "Nothing changes" in apply(printed).ok().out
    monkeypatch.setenv("WEB_SECRET", SECRET[::-1])
    second = apply(NOTES.replace('scheme = "hmac-time"', 'sign_up = "invited"')).ok()
    assert second.out.splitlines()[:-1] == [
        '~ apps.notes.sign_up = "open" -> "invited"',
        "~ apps.notes.clients.web.secret = (a secret) -> (another secret)",
        "~ apps.notes.cognito.secret = (a secret) -> (another secret)",
    ]
    assert described(stack, "notes")["scheme"] == "hmac-time"
    assert Device(stack, Account("joy", "notes")).register(password="any").rc == 40008
    assert [line["event"] for line in audit_lines()] == ["adminApply"] * 2
    shown = [first, second, printed, admin.json("settings"), audit_lines()]
    assert SECRET not in str(shown)


def test_a_mistake_changes_nothing(apply, admin, stack):
    apply(NOTES).ok()
    before = admin.json("settings")
    run = apply("[apps.notes]\nnmae = 'x'\nsign_up = 'closed'", "--yes")
    assert (run.code, len(run.err.splitlines()), "Did you mean name?" in run.err) == (2, 3, True)
    assert "no outage" in apply("[apps.demo]\nsign_up = 'invited'", "--yes").err
    with pytest.raises(BadSettings):  # `saltgate serve --config` comes this way.
        stored_settings.save(stack.services, {"demo": App(sign_up="invited")})
    assert admin.json("settings") == before


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "Dropping notes shuts out"),
        ("[apps.notes]\nscheme = 'signed-time'", "from hmac-time to signed-time"),
        ("[apps.notes]\n[apps.demo]\nscheme = 'hmac-time'", "demo changes its scheme"),
        ("[apps.notes]\npasskey_domain = 'localhost'", "passkey domain"),
    ],
)
def test_a_change_that_can_shut_users_out_asks_first(apply, admin, typed, text, words):
    apply(NOTES).ok()
    before, unasked = admin.json("settings"), apply(text)
    assert (unasked.code, words in unasked.err, "--yes" in unasked.err) == (2, True, True)
    typed("n\n")
    assert (apply(text).code, admin.json("settings")) == (1, before)
    typed("y\n")
    apply(text).ok()
    assert admin.json("settings") != before


def test_settings_applied_meanwhile_are_not_overwritten_unseen(apply, admin, stack, typed):
    apply(NOTES).ok()
    typed("y\n", lambda: stack.apply("[apps.theirs]"))
    assert apply("").code == 8
    assert list(admin.json("settings")["apps"]) == ["theirs"]


def test_warnings(apply, stack):
    def warnings(text):
        return " ".join(apply(text, "--json", "--dry-run").ok().data.get("warnings", []))

    spa = (
        "[apps.a.clients.spa]\nredirect_uris = ['https://A.example:443/cb', 'http://localhost:81']"
    )
    assert "CorsOrigins has http://localhost:81,https://a.example." in warnings(spa)
    assert warnings(f"{spa}\nsecret_env = 'WEB_SECRET'") == ""
    assert warnings("[apps.a.clients.app]\nredirect_uris = ['x:/cb', 'http://127.0.0.1/cb']") == ""
    for stack.parameters["CorsOrigins"] in ("*", "https://a.example, http://localhost:81"):
        assert warnings(spa) == ""
    assert "no longer reach demo-hmac" in warnings(NOTES)
    assert "outside example.com" in warnings("[apps.a]\npasskey_domain = 'example.com'")
    assert "another scheme" in warnings("[apps.demo]\nscheme = 'hmac-time'")
    stack.environ.update(EMAIL_SENDER="", SMS_COUNTRY_CODES="")
    assert "EmailSender" in warnings("[apps.a]\nsign_up = 'verified'")


def store(stack, fields, format):
    data = stack.services.keys.seal(json.dumps(fields).encode(), APPS_KEY.place(format))
    item = bare_item(APPS_KEY, "rev", None, format) | {"data": {"B": data}}
    stack.client("dynamodb").put_item(TableName=stack.tables["SaltsTable"], Item=item)


@pytest.mark.parametrize(
    ("fields", "format"),
    [
        ({"later": 1}, "3"),
        ({"apps": {"a": {"later": 1}}}, "1"),
        ({"apps": {"a": {"sign_up": "later"}}}, "3"),
        ({"apps": {"a": {"clients": {"web": {"later": 1}}}}}, "3"),
        ({"apps": {"a": {"messages": {"en": {"later": {"subject": "a", "text": "b"}}}}}}, "3"),
    ],
)
def test_a_later_releases_settings_are_an_outage_until_replaced(
    apply, admin, stack, fields, format
):
    store(stack, fields, format)
    stack.services.clock.advance(60)
    assert json.loads(stack.request("GET", "/app?bundleId=demo").body)["rc"] == 20001
    assert "later release" in admin("settings").err
    assert "--yes" in apply(NOTES).err
    apply(NOTES, "--yes").ok()
    assert described(stack, "notes")["name"] == "Private Notes"


def test_a_stored_value_opens_though_the_file_could_not_give_it(admin, stack):
    store(stack, {"apps": {"a b": {"name": "n" * 99, "jwt_seconds": 1, "color": "red"}}}, "3")
    assert described(stack, "a%20b")["name"] == "n" * 99
    assert "jwt_seconds = 1" in admin("settings").ok().out


def test_settings_take_format_3_only_for_what_release_0_2_0_does_not_know(apply, stack):
    apply(NOTES).ok()
    (item,) = (one for one in all_items(stack)["SaltsTable"] if one["pk"]["S"] == "apps")
    assert item["format"] == {"N": "1"}

    def later(table):
        return msgspec.defstruct("Later", [("later", int, 0)], bases=(table,), kw_only=True)

    def format_of(app):
        return StoredApps(apps={"old": App(), "a": app}).format

    words = Wording(subject="a", text="b")
    assert format_of(later(App)(sign_up="invited", messages={"fr": {Kind.NAMES: words}})) == "1"
    for app in (
        later(App)(later=1),
        App(sign_up="later"),
        App(clients={"web": later(Client)(later=1)}),
        App(messages={"en": {"later": words}}),
    ):
        assert format_of(app) == "3"
