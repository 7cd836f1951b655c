"""Fields, terms, and the caller's own data."""

import json

import pytest

from saltgate_local.errors import SetupError
from tests.server.oidc.party import Party
from tests.support import notes_app as notes
from tests.support.hooks import calls_made, overtaken_by
from tests.support.notes_app import FIELDS, apply, member, profile_of, visitor


def change(device, **profile):
    return device.with_token("profile", {"profile": profile})


def test_a_profile_is_tidied_merged_and_read_in_one_call(stack):
    apply(stack, FIELDS)
    typed = {"name": " Zoe\u0308 <b> ", "locale": "pt_BR", "news": False, "size": "small"}
    mia = member(stack, profile=typed | {"company": None})
    with calls_made(stack) as calls:
        assert profile_of(mia) == typed | {"name": "Zoë <b>", "locale": "pt-BR"}
    assert calls.count("BatchGetItem") == 1
    left = {"news": False, "size": "small", "company": "مرحبا\u200c"}
    assert change(mia, name=None, locale="", company=left["company"]).ok() == {"profile": left}
    change(mia, news=False).ok()
    stack.deliver_events()
    assert [event["type"] for event in stack.events] == ["account.created", "account.updated"]


def test_a_bad_value_is_refused_by_its_field_and_changes_nothing(stack):
    apply(stack, FIELDS)
    mia = member(stack, profile={"name": "Mia"})
    bad = {
        "name": ["x" * 257, "a\nb", "\x1b[2J", "\u202egnp.exe", 7, {"a": 1}, True],
        "picture": ["http://a.example/", "javascript:alert(1)", "https://", 'https://a/"onload'],
        "locale": ["English please"],
        "news": ["true", 1],
        "size": ["huge"],
    }
    for field, value in ((field, value) for field, values in bad.items() for value in values):
        answer = change(mia, company="new", **{field: value})
        assert (answer.rc, answer.data) == (50001, {"reason": "profile", "field": field}), value
    assert change(mia, roles="admin").data == {"reason": "profile"}
    assert profile_of(mia) == {"name": "Mia"}


def test_a_whole_profile_has_a_limit(stack):
    apply(stack, *(f"fields.f{n} = {{}}" for n in range(40)))
    mia = member(stack, profile={f"f{n}": "x" * 256 for n in range(30)})
    assert "8 KiB" in change(mia, **{f"f{n}": "x" * 256 for n in range(30, 40)}).info


def test_parallel_changes_both_count(stack):
    apply(stack, FIELDS)
    mia = member(stack)
    with overtaken_by(stack, lambda: change(mia, company="Acme").ok()):
        assert change(mia, name="Mia").ok()["profile"] == {"company": "Acme", "name": "Mia"}


def test_fields_come_and_go_with_the_settings(stack):
    apply(stack, FIELDS)
    mia = member(stack, profile={"company": "Acme", "size": "small"})
    apply(stack, 'fields.size = { type = "boolean" }', 'sign_up_fields = ["name"]')
    assert change(mia, locale="en").ok()["profile"] == {"locale": "en"}
    assert mia.with_token("myData").ok()["profile"]["company"] == "Acme"
    change(mia, size=None).ok()
    apply(stack, FIELDS)
    assert profile_of(mia) == {"company": "Acme", "locale": "en"}


def test_the_next_holder_of_a_name_starts_with_nothing(stack):
    apply(stack, notes.CLAIMS)
    mia = member(stack, profile={"name": "Mia"})
    notes.merge_metadata(mia, {"plan": "pro"})
    mia.with_password("deleteAccount").ok()
    data = member(stack).with_token("myData").ok()
    assert (data["profile"], data["metadata"]) == ({}, {})


def test_sign_up_needs_the_fields_and_the_terms_and_a_slip_spends_no_code(stack):
    terms = 'terms_version = "2026-12"\nterms_url = "https://example.com/terms"'
    apply(stack, FIELDS, terms, 'sign_up = "verified"\nsign_up_fields = ["name", "news"]')
    told = json.loads(stack.request("GET", "/app?bundleId=notes").body)["data"]
    assert (told["signUpFields"], told["termsVersion"]) == (["name", "news"], "2026-12")
    assert told["fields"] == [
        {"id": "company", "type": "text", "label": "Company", "labels": {"zh": "公司"}},
        {"id": "news", "type": "boolean", "label": "news"},
        {"id": "size", "type": "choice", "label": "size", "choices": ["small", "large"]},
    ]
    mia = visitor(stack, "mia@example.com")
    right = {"code": mia.code("register"), "acceptTerms": "2026-12"}
    right["profile"] = {"name": "Mia", "news": False}
    for version in (None, "2025-01"):
        answer = mia.register(**right | {"acceptTerms": version})
        assert (answer.rc, answer.data["reason"]) == (40008, "terms")
    answer = mia.register(**right | {"profile": {"name": " "}})
    assert (answer.rc, answer.data["fields"]) == (50001, ["name", "news"])
    mia.register(**right).ok()
    assert "needsTerms" not in mia.logged_in().me().ok()
    assert change(mia, name=None).data == {"reason": "missingFields", "fields": ["name"]}


def test_new_terms_hold_up_an_approval_until_they_are_accepted(stack, clock):
    apply(stack)
    mia, web = member(stack), Party(stack)
    assert mia.with_token("acceptTerms").rc == 40006
    apply(stack, 'terms_version = "2"')
    assert mia.me().ok()["needsTerms"] is True
    assert mia.with_token("acceptTerms", {"acceptTerms": "1"}).rc == 40008
    waits = web.approve(mia)
    assert (waits.rc, waits.data) == (40006, {"reason": "terms", "termsVersion": "2"})
    mia.with_token("acceptTerms", {"acceptTerms": "2"}).ok()
    accepted = {"version": "2", "acceptedAt": int(clock.now())}
    clock.advance(5)
    mia.with_token("acceptTerms").ok()
    web.approve(mia).ok()
    assert mia.with_token("myData").ok()["terms"] == accepted


def test_my_data_has_no_secret(stack, change_account):
    apply(stack)
    mia = member(stack)
    mia.set_contact().ok()
    secrets = mia.lock()
    change_account(mia, lambda it: secrets.extend([it.verifier, it.code_stamp, it.session_stamp]))
    change_account(mia, lambda it: secrets.extend(it.recovery_digests + it.recovery_hashes))
    data = mia.with_token("myData").ok()
    assert data["account"]["contact"] == "joy@example.com"
    assert [one["sessionId"] for one in data["sessions"]] == [mia.session["sessionId"]]
    assert [one for one in secrets if one in json.dumps(data)] == []
    assert mia.call("myData").rc == 40003


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ('claims.sub = "metadata.id"', "registered claim"),
        ('claims.plan = "profile.company"', "as metadata.plan"),
        ("fields.given_name = {}", "has the field givenName already"),
        ('fields.size = { type = "choice" }', "needs choices"),
        ('fields.size = { choices = ["a"] }', 'type = "choice"'),
        ('sign_up_fields = ["nmae"]', "Did you mean name?"),
        ('hooks.before_token = { url = "https://a.example/" }', "secret_env: is missing"),
        ('hooks.before_token = { url = "https://a.example/", secret_env = "SECRET" }', "whsec_"),
        ('webhooks.a = { url = "http://a.example/", secret_env = "HOOK_SECRET" }', "https://"),
        ('webhooks.a = { events = ["account.create"] }', "Did you mean account.created?"),
    ],
)
def test_a_mistake_in_the_settings_is_named(stack, line, complaint):
    with pytest.raises(SetupError) as refusal:
        apply(stack, line)
    assert complaint in str(refusal.value)
