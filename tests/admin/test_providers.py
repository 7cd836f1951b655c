"""Providers, as the operator meets them."""

import pytest

from saltgate_admin import provider_checks
from saltgate_admin.errors import BadSettings
from saltgate_local.errors import SetupError
from tests.server.providers.steps import JOY, has_no_account, log_in
from tests.support.outside import answers
from tests.support.provider import DISCOVERY, ENVIRON, SECRET, MockProvider
from tests.support.wire import Account, Device

CLIENT = 'client_id = "c"\nsecret_env = "PROVIDER_SECRET"\n'
APPLE = 'client_id = "c"\nteam_id = "TEAM123456"\nkey_id = "KEY1234567"\nsecret_env = "APPLE_KEY"\n'


@pytest.fixture
def apply(admin, tmp_path, monkeypatch):
    for name, value in ENVIRON.items():
        monkeypatch.setenv(name, value)

    def apply(text, *options):
        (file := tmp_path / "saltgate.toml").write_text(text)
        return admin("apply", str(file), *options)

    return apply


@pytest.fixture
def corp(clock):
    with MockProvider(clock) as mock:
        yield mock


def test_apply_prints_the_callback_url_and_no_secret(apply, admin, corp):
    first = apply(corp.settings()).ok()
    assert "callback URL at corp: http://localhost:8080/callback/corp" in first.out
    assert corp.paths() == [DISCOVERY]
    printed = admin("settings").ok().out
    assert SECRET not in first.out + printed
    again = apply(printed).ok().out
    assert "/callback/corp" in again
    assert "Nothing changes" in again
    assert "loses or replaces its provider corp" in apply("[apps.demo]", "--dry-run").ok().out


def test_a_wrong_issuer_is_a_mistake_and_a_bad_day_only_a_warning(apply, corp):
    corp.discovery = {"issuer": "https://id.example.com"}
    assert "names another issuer" in apply(corp.settings()).err
    corp.at[DISCOVERY] = answers(status=404)
    assert "Applied" not in apply(corp.settings()).out
    corp.at[DISCOVERY] = answers(status=503)
    assert "logins fail" in apply(corp.settings()).ok().err
    corp.at[DISCOVERY] = answers(status=404)
    assert "logins fail" in apply(corp.settings(name="Corp")).ok().err


def test_only_the_local_server_takes_a_provider_on_loopback(stack, corp):
    stack.apply(corp.settings(), ENVIRON)
    with pytest.raises(BadSettings, match="Only the local server"):
        provider_checks.check(None, {}, stack.apps(), local=False)
    assert corp.paths() == []


@pytest.mark.parametrize("status", [200, 503])
def test_the_operators_deletion_revokes_apples_token_or_says_that_it_could_not(
    admin, stack, clock, status
):
    with MockProvider(clock, "apple") as apple:
        apple.at["/auth/revoke"] = answers(status=status)
        stack.apply(apple.settings(), ENVIRON)
        joy = Device(stack, Account())
        user_id = log_in(joy, apple.offer(joy, **JOY)).ok()["userId"]
        run = admin("delete", "--user-id", user_id, "--yes").ok()
        assert apple.paths()[-1] == "/auth/revoke"
    assert ("Apple was not told" in run.err) == (status != 200)
    assert has_no_account(stack)


def test_the_id_is_the_type_and_a_key_survives_the_loss_of_its_line_breaks(stack):
    text = f"[apps.demo.providers.apple]\n{APPLE}[apps.demo.providers.google]\n{CLIENT}"
    text += f'[apps.demo.providers.corp]\n{CLIENT}issuer = "https://id.example.com{DISCOVERY}"'
    keys = set()
    for line_break in ("\n", "\r\n", " ", "\\n"):
        stack.apply(text, ENVIRON | {"APPLE_KEY": ENVIRON["APPLE_KEY"].replace("\n", line_break)})
        providers = stack.apps()["demo"].providers
        keys.add(providers["apple"].secret)
    assert len(keys) == 1
    assert [one.type for one in providers.values()] == ["apple", "google", "oidc"]
    assert providers["corp"].issuer == "https://id.example.com"


def test_each_mistake_is_named(stack):
    mistakes = {
        f"gogle]\n{CLIENT}": "Did you mean google?",
        f"password]\n{CLIENT}type = 'github'": "another way to log in",
        "google]\nclient_id = 'c'": "google.secret_env: is missing",
        f"google]\n{CLIENT}issuer = 'https://example.com'": "only for oidc",
        f"oidc]\n{CLIENT}": "issuer: is missing",
        f"corp]\n{CLIENT}issuer = 'http://id.example.com'": "must use https://",
        f"apple]\n{CLIENT}": "team_id: is missing",
        f"apple]\n{APPLE.replace('APPLE_KEY', 'PROVIDER_SECRET')}": "the text of the .p8 key",
        f"microsoft]\n{CLIENT}tenant = 'example.com'": "tenant) ID",
    }
    for table, words in mistakes.items():
        with pytest.raises(SetupError) as refused:
            stack.apply(f"[apps.demo.providers.{table}", ENVIRON)
        assert words in str(refused.value)
