"""`saltgate admin import`, from each system's export to a login."""

import base64
import hmac
import json

import pytest

from saltgate_auth.constants import MAX_ROLES
from saltgate_auth.store.users import user_key
from tests.migration import exports, hashes
from tests.migration.exports import TOTP_KEY, TOTP_SECRET
from tests.migration.hashes import BCRYPT, PASSWORD
from tests.migration.moving import migrate
from tests.support.authenticator import totp, verify_totp
from tests.support.wire import all_items, new_user


def problems(run):
    return {one["line"]: one["cause"] for one in run.data["problems"]}


@pytest.mark.parametrize("source", exports.ALL)
def test_each_export_is_recognised_and_logs_in(site, source):
    text, options, ann, bob = exports.ALL[source]
    run = site.load(text, *options).ok()
    assert (
        f"Imported 2 accounts from {source.removesuffix(' JSON').removesuffix(' CSV')}." in run.out
    )
    found = {(u.account, u.user_id, u.contact): u.disabled for u in site.users().values()}
    assert found == {ann: False, bob: True}
    device = site.device(ann[0])
    migrate(device, PASSWORD).ok()
    assert device.logged_in().me().ok()["userId"] == ann[1]


def test_a_dry_run_says_what_a_real_one_does_and_writes_nothing(site):
    text = f"login,hash\nann,{BCRYPT}\nbob,{hashes.md5('x')}\nAnn,{BCRYPT}\n"
    before = all_items(site.stack)
    dry = site.load(text, "--hash", "md5(password)", "--dry-run", "--json")
    assert (all_items(site.stack), site.audit) == (before, [])
    real = site.load(text, "--hash", "md5(password)", "--json")
    assert dry.code == real.code == 14
    assert {**dry.data, "dryRun": False} == real.data
    assert real.data["passwords"] == {"bcrypt": 1, "md5(password), wrapped in Argon2id": 1}
    logged = [(line["event"], line.get("imported")) for line in site.audit]
    assert logged == [("adminImportStarted", None), ("adminImport", 2)]


def test_bad_rows_are_listed_and_the_rest_come_in(site):
    joy = new_user(site.stack)
    rows = {
        f"1,o'neil,,,{BCRYPT}": None,
        f"2,O’Neil,,,{BCRYPT}": "same name as line 2",
        f"1,other,,,{BCRYPT}": "same id as line 2",
        f"3,JOY,,,{BCRYPT}": "another account has this name",
        f"{joy.me().ok()['userId']},thief,,,{BCRYPT}": "has this id",
        f"4,sheet,,8.6138E+12,{BCRYPT}": "damaged the phone number (8.6138E+12)",
        f"1.23457E+17,big,,,{BCRYPT}": "damaged the id",
        f"5.0,float,,,{BCRYPT}": "reformatted the id",
        f"a b,space,,,{BCRYPT}": "its id must be",
        f"6,\x1b[2Jname,,,{BCRYPT}": "control",
        f"7,,,,{BCRYPT}": "no username",
        f"8,,not-an-address,,{BCRYPT}": "does not look like",
        "9,nobody,nobody@example.com,,": "no way in",
        f"10,last,,,{BCRYPT}": None,
    }
    text = "\n".join(["id,login,email,phone,hash", *rows])
    run = site.load(text, "--json")
    assert run.code == 14
    expected = {line: cause for line, cause in enumerate(rows.values(), 2) if cause}
    assert list(problems(run)) == list(expected)
    assert all(expected[line] in cause for line, cause in problems(run).items())
    assert set(site.users()) == {"joy", "o'neil", "last"}
    joy.login().ok()
    assert "\x1b" not in site.load(text).out


@pytest.mark.parametrize("first", ["id,login,hash\n7,", "login,hash\n"], ids=["ids", "no ids"])
def test_a_second_run_overwrites_nothing_and_revives_nobody(site, first):
    text = f"{first}ann,{BCRYPT}\n"
    site.load(text).ok()
    ann = site.device()
    migrate(ann, PASSWORD).ok()
    assert "Already there: 1." in site.load(text).ok().out
    ann.logged_in().with_password("deleteAccount").ok()
    run = site.load(text, "--json")
    assert (run.code, site.users()) == (14, {})
    assert "deleted account" in problems(run)[2]


def test_a_prefix_sets_two_systems_ids_apart(site):
    site.imported()
    text = f"id,login,hash\n7,bob,{BCRYPT}\n"
    assert "--id-prefix" in site.load(text).out
    site.load(text, "--id-prefix", "shop-").ok()
    assert site.users()["bob"].user_id == "shop-7"


def test_only_a_verified_or_trusted_address_is_a_contact(site):
    text = "login,email,verified\nann,Ann@Example.com,no\n"
    assert "--trust-contacts" in site.load(text).out
    site.load(text, "--trust-contacts").ok()
    assert site.users()["ann"].contact.lower() == "ann@example.com"
    ann = site.device()
    ann.reset_password("chosen here", ann.ticket("reset")).ok()
    ann.login().ok()


def test_accounts_that_share_a_contact_are_all_found_by_it(site):
    rows = "".join(f"user{number},home@example.com,1\n" for number in range(3))
    site.load(f"login,email,verified\n{rows}").ok()
    asked = {"purpose": "name", "contact": "home@example.com", "bundleId": "demo"}
    site.device().call("sendCode", asked).ok()
    assert all(f"user{number}" in site.stack.outbox[-1]["text"] for number in range(3))


def test_an_account_needs_a_way_in_that_the_stack_has(make_site):
    site = make_site(SmsCountryCodes="44")
    rows = f"ann,+12025550143,yes,,\nbob,,,{BCRYPT},yes\njo,+12025550143,yes,{BCRYPT},\n"
    run = site.load(f"login,phone,phone_verified,hash,mfa\n{rows}", "--json")
    assert "SmsCountryCodes" in problems(run)[2]
    assert "had a second factor" in problems(run)[3]
    assert list(site.users()) == ["jo"]


_OTP = {"subType": "totp", "digits": 6, "period": 30, "algorithm": "HmacSHA1"}
_DEVICE = {"user": 1, "key": TOTP_KEY.hex(), "confirmed": True, "step": 30, "digits": 6, "t0": 0}
WITH_TOTP = {
    "Clerk": f"id,username,totp_secret,password_digest,password_hasher\n"
    f"1,ann,{TOTP_SECRET.lower()},{BCRYPT},bcrypt",
    "Keycloak": json.dumps(
        exports.keycloak_user("ann", ("otp", {"value": TOTP_KEY.decode()}, _OTP))
    ),
    "Django": json.dumps(
        [exports.django_user(1, "ann"), {"model": "otp_totp.totpdevice", "fields": _DEVICE}]
    ),
}


@pytest.mark.parametrize("source", WITH_TOTP)
def test_an_authenticator_app_keeps_working(site, source):
    site.load(WITH_TOTP[source]).ok()
    ann = site.device()
    assert ann.get_salt().data == {"methods": ["totp"]}
    ticket = verify_totp(ann, totp(TOTP_SECRET, ann.now())).ok()["ticket"]
    migrate(ann, PASSWORD, ticket=ticket).ok()
    ann.login(ticket=ticket).ok()


def test_any_other_second_factor_turns_the_lock_on(site):
    firebase = {"localId": "1", "phoneNumber": "+12025550143", "mfaInfo": [{"phoneInfo": "+1"}]}
    auth0 = {"user_id": "auth0|2", "email": "a@example.com", "email_verified": True}
    for record in (
        firebase,
        {**auth0, "multifactor": ["guardian"]},
        exports.keycloak_user("key", ("otp", {"value": "x" * 20}, {**_OTP, "digits": 8})),
        exports.keycloak_user("sms", ("an-extension", {}, {})),
        exports.cognito_user("cog", MFAOptions=[{"DeliveryMedium": "SMS"}]),
    ):
        site.load(json.dumps(record)).ok()
    assert [(user.locked, user.totp) for user in site.users().values()] == [(True, None)] * 5


def test_clerks_pbkdf2_has_its_salt_in_base64(site):
    value = base64.b64encode(hashes.pbkdf2("sha256", b"salt")).decode()
    header = "id,username,password_digest,password_hasher"
    site.load(f"{header}\n1,ann,pbkdf2_sha256$10000$c2FsdA==${value},pbkdf2_sha256").ok()
    migrate(site.device(), PASSWORD).ok()


def test_hmac_rows_go_straight_into_an_hmac_time_app(site):
    value = hmac.digest(b"pepper", PASSWORD.encode(), "sha1").hex().upper()
    text = f"account,salt,password\nann,pepper,{value}\nbob,,{BCRYPT}\n"
    run = site.load(text, "--hash", "hmac-sha1(salt,password)", "--json", app="demo-hmac")
    assert "Use a signed-time app" in problems(run)[3]
    ann = site.device(app="demo-hmac", alg=None)
    ann.account.salt = ann.get_salt().ok()["salt"]
    assert [ann.login("wrong").rc, ann.login(PASSWORD).rc] == [30001, 0]


def test_the_operator_hears_that_migration_is_off(site):
    site.apply("[apps.demo]")
    assert "migration = true" in site.load(exports.TABLE).ok().err


def test_each_account_raises_one_event_and_is_closed_to_the_first_release(site):
    site.load(exports.TABLE).ok()
    items = all_items(site.stack)
    assert [item["format"]["N"] for item in items["UsersTable"]] == ["2", "2"]
    assert [item["sk"]["S"] for item in items["TransientTable"]] == ["event", "event"]


def test_a_damaged_account_keeps_its_name(site):
    site.imported()
    (item,) = all_items(site.stack)["UsersTable"]
    item["data"] = {"B": item["data"]["B"][:-1]}
    name = site.stack.services.tables.names[user_key("").table]
    site.stack.client("dynamodb").put_item(TableName=name, Item=item)
    run = site.load(f"login,hash\nann,{BCRYPT}\nbob,{BCRYPT}\n", "--json")
    assert (list(problems(run)), run.data["imported"]) == ([2], 1)


def test_times_that_could_not_be_read_are_counted_and_not_listed(site):
    rows = f"ann,{BCRYPT},01/02/2024\nbob,{BCRYPT},2020-02-01\njo,{BCRYPT},\n"
    data = site.load(f"login,hash,created_at\n{rows}", "--json").ok().data
    counts = [count for trait, count in data["traits"].items() if "dated today" in trait]
    assert (counts, data["problems"], site.users()["bob"].created_at) == ([1], [], 1580515200)


def test_roles_and_an_authenticators_key_keep_the_services_rules(site):
    many = "|".join(f"role{number}" for number in range(MAX_ROLES + 1))
    rows = f"ann,{BCRYPT},a b,,,\nbob,{BCRYPT},{many},,,\njo,{BCRYPT},,JBSWY3DP,jo@example.com,1\n"
    found = problems(site.load(f"login,hash,roles,totp_secret,email,verified\n{rows}", "--json"))
    assert "cannot be a role" in found[2]
    assert "more than" in found[3]
    assert "only the lock" in found[4]
    assert [(user.locked, user.totp) for user in site.users().values()] == [(True, None)]


def test_no_other_recipe_becomes_an_hmac_time_credential(site):
    text = f"account,salt,password\nann,pepper,{'ab' * 20}\n"
    run = site.load(text, "--hash", "sha1(salt+password)", app="demo-hmac")
    assert ("Use a signed-time app" in run.out, site.users()) == (True, {})


def test_an_import_does_not_guess_the_app_or_the_source(site):
    row = f"login,hash\nann,{BCRYPT}"
    assert "no app typo" in site.load(row, app="typo").err
    assert "with --app" in site.admin("import", str(site.folder / "users")).err
    assert "not written by" in site.load(row, "--from", "saltgate").err
    assert site.users() == {}


def test_a_verified_address_that_is_none_is_not_dropped_in_silence(site):
    run = site.load(f"login,email,verified,hash\nann,ann at example,true,{BCRYPT}", "--json")
    assert (list(problems(run)), site.users()) == ([2], {})


def test_the_summary_counts_roles_and_names_unused_columns(site):
    text = f"login,hash,roles,bio,is_frozen\nann,{BCRYPT},admin|staff,hi,1\nbob,{BCRYPT},staff,,\n"
    run = site.load(text)
    assert (run.code, "--ignore is_frozen" in run.err, site.users(), site.audit) == (
        2,
        True,
        {},
        [],
    )
    data = site.load(text, "--ignore", "is_frozen", "--dry-run", "--json").ok().data
    assert (data["roles"], data["unusedColumns"]) == (
        {"admin": 1, "staff": 2},
        ["bio", "is_frozen"],
    )
    out = site.load(text, "--map", "disabled=is_frozen").ok().out
    assert ("1  with the role admin" in out, "Not used: bio\n" in out) == (True, True)


def test_an_unconfirmed_address_takes_no_name_in_a_verified_app(make_site):
    site = make_site(Apps="other")
    site.apply('[apps.demo]\nmigration = true\nsign_up = "verified"')
    rows = [
        ",Ann@example.com,true",
        ",bob@example.com,false",
        "boss@example.com,thief@example.com,true",
        "+1 202 555 0143,jo@example.com,true",
    ]
    text = "login,email,email_verified,hash\n" + "".join(f"{row},{BCRYPT}\n" for row in rows)
    run = site.load(text, "--json")
    assert (run.code, run.data["leftOut"], run.data["unconfirmed"]) == (14, 3, 3)
    assert list(site.users()) == ["Ann@example.com"]
    assert site.load(text, "--trust-contacts", "--json").ok().data["imported"] == 3


def test_the_advice_for_a_hash_that_cannot_be_checked_works(site):
    secret = {"key_id": "k", "alg": "aes-gcm-hkdf", "data": "c2VjcmV0"}
    user = {"email_confirmed_at": "2024-01-15", "raw_app_meta_data": {}}
    text = exports.lines(
        {**user, "email": "ann@example.com", "encrypted_password": BCRYPT},
        {**user, "email": "bob@example.com", "encrypted_password": json.dumps(secret)},
        {**user, "email": "jo@example.com", "encrypted_password": secret},
    )
    assert site.load(text).out.count("is encrypted with a key") == 2
    site.load(text, "--map", "hash=").ok()
    assert sorted(bool(user.old_hash) for user in site.users().values()) == [False, False, True]
