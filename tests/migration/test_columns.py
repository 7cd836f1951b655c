"""No block, second factor or hash is passed over in silence."""

import json

import pytest

from saltgate_admin.errors import BadRequest
from saltgate_admin.importing.cells import AMBIGUOUS_TIME
from saltgate_admin.importing.problems import BadRow, NotAUser
from tests.migration import exports
from tests.migration.exports import TOTP_KEY, TOTP_SECRET, django_user, keycloak_user
from tests.migration.hashes import BCRYPT


@pytest.fixture
def ann(rows):
    def read(column, value, **options):
        ((_, person),) = rows(f"login,password_hash,{column}\nann,{BCRYPT},{value}\n", **options)
        rows.unused.stop_at_suspects()
        return person

    return read


@pytest.mark.parametrize(
    ("column", "value", "blocked"),
    [
        ("block", "1", True),
        ("block", "0", False),
        ("locked_at", "2025-01-31", True),
        ("prohibit_login", "1", True),
        ("LockoutEnd", "9999-12-31", True),
        ("LockoutEnd", "9999-12-31 23:59:59.9999999 +00:00", True),
        ("LockoutEndDateUtc", "12/31/9999 11:59:59 PM", True),
        ("LockoutEnd", "2020-01-31", False),
        ("LockoutEnabled", "1", False),
    ],
)
def test_usual_blocks_are_understood(ann, column, value, blocked):
    assert ann(column, value).disabled is blocked


def test_usual_factors_and_hashes_are_understood(ann, rows):
    assert ann("otpKey", TOTP_SECRET).totp_secret == TOTP_SECRET
    assert rows(f"login,password_encrypted\nann,{BCRYPT}\n")[0][1].hash == BCRYPT


SUSPECTS = {
    "a block": "is_frozen=1 BanExpires=2999-01-01 ban_reason=spam accountLocked=true isArchived=t "
    "can_login=0 is_approved=no account_non_locked=false state=blocked user_status=1 gesperrt=ja "
    "discarded_at=2024-01-31 LOGIN_DISABLED=Y",
    "a second factor": "encrypted_otp_secret=abc tfa=1 uses2FA=true yubikey_id=cc TwoFactorBy=sms",
    "a password's hash": "legacy_password=abc pw=5f4dcc3b pwdHash2=abc Kennwort=abc",
}


@pytest.mark.parametrize(
    ("kind", "cell"), [(kind, cell) for kind, cells in SUSPECTS.items() for cell in cells.split()]
)
def test_a_column_that_looks_important_stops_the_import_until_it_is_waived(ann, rows, kind, cell):
    column, value = cell.split("=")
    with pytest.raises(BadRequest, match=rf"{column} looks like {kind} \(line 2\).*--ignore"):
        ann(column, value)
    assert not ann(column, value, ignore=[column]).disabled
    assert rows.unused.names() == [column]


def test_a_mapped_column_stops_nothing(ann):
    assert ann("is_frozen", "1", disabled="is_frozen").disabled
    assert ann("can_login", "0", active="can_login").disabled
    assert ann("tfa", "1", second_factor="tfa").second_factor
    assert not ann("is_frozen", "1", disabled="").disabled
    assert ann("deleted_at", "2024-01-31", deleted="").username == "ann"
    with pytest.raises(BadRequest, match="is_frozen"):
        ann("is_frozen", "1", status="")


def test_harmless_columns_are_only_named(ann, rows):
    cells = (
        "is_frozen=0 state=CA user_status=0 can_login=1 bank=x newsletter_enabled=0 passport=X1 "
        "reset_password_token=abc password_changed_at=2024-01-31 must_change_password=1 tfa=0 "
        "avatar_hash=abc unlock_token=abc AccessFailedCount=3 last_login=never footprint=9 "
        "legacy_password=NULL"
    )
    for cell in cells.split():
        column, value = cell.split("=")
        ann(column, value)
        assert rows.unused.names() == [column]


def test_a_suspect_is_found_in_any_format_at_any_depth_and_in_the_last_row(rows):
    custom = [{"Name": "custom:banned", "Value": "true"}]
    plain = [{"login": f"user{number}"} for number in range(150)]
    for records, name in (
        ([*plain, {"login": "ann", "frozen": True}], "frozen"),
        ([{"login": "ann", "services": {"password": {"bcrypt": BCRYPT}}}], "password.bcrypt"),
        ([{"login": "ann", "whatever": BCRYPT}], "whatever"),
        ([{"user_id": "auth0|1", "app_metadata": {"suspended": True}}], "app_metadata.suspended"),
        ([django_user(1, "ann", is_frozen=True)], "is_frozen"),
        ([exports.cognito_user("ann", UserAttributes=custom)], "custom:banned"),
        ([keycloak_user("ann", attributes={"locked": ["true"]})], "attributes.locked"),
    ):
        rows(json.dumps(records))
        with pytest.raises(BadRequest, match=f"{name} looks like"):
            rows.unused.stop_at_suspects()
    nested = json.dumps({"login": "ann", "services": {"password": {"bcrypt": BCRYPT}}})
    assert rows(nested, hash="services.password.bcrypt")[0][1].hash == BCRYPT
    rows.unused.stop_at_suspects()


def test_a_column_with_no_name_or_with_anothers_is_seen(rows):
    for content, name in (
        (f"login,,\nann,{BCRYPT},\n", "column 2"),
        ("login,frozen,frozen\nann,1,0\n", "frozen"),
    ):
        rows(content)
        assert rows.unused.names() == [name]
        with pytest.raises(BadRequest, match=f"{name} looks like"):
            rows.unused.stop_at_suspects()


def test_two_spellings_of_a_column_that_disagree_are_refused(rows):
    assert "twice" in str(rows('{"login": "a", "blocked": false, "Blocked": true}')[0][1])


def test_a_secret_in_the_headers_place_is_not_printed(rows):
    rows(f"login,{BCRYPT},5f4dcc3b5aa765d61d8327deb882cf99\nann,,\n")
    assert rows.unused.names() == ["(unprintable)"] * 2


@pytest.mark.parametrize(
    ("model", "mark"), [("app.historicaluser", "history_date"), ("app.userevent", "pgh_label")]
)
def test_djangos_history_is_skipped(rows, model, mark):
    old = {**django_user(9, "ann", last_login=None, **{mark: "x"}), "model": model}
    (_, skipped), (_, user) = rows(json.dumps([old, django_user(1, "ann")]))
    assert (type(skipped), user.id) == (NotAUser, "1")


def test_a_django_dump_must_be_whole_and_have_one_user_model(rows):
    other = {**django_user(1, "bob", last_login=None), "model": "shop.customer"}
    with pytest.raises(BadRequest, match=r"auth\.user, shop\.customer"):
        rows(json.dumps([django_user(1, "ann"), other]))
    with pytest.raises(BadRequest, match="cut off"):
        rows(exports.DJANGO[:-9])


@pytest.mark.parametrize(
    ("model", "fields", "locked"),
    [
        ("phonenumber.phonedevice", {"confirmed": True}, True),
        ("own.smsdevice", {"confirmed": True}, True),
        ("trench.mfamethod", {"is_active": True}, True),
        ("phonenumber.phonedevice", {"confirmed": False}, False),
        ("fcm_django.fcmdevice", {"active": True}, False),
    ],
)
def test_djangos_devices_turn_the_lock_on(rows, model, fields, locked):
    device = {"model": model, "pk": 5, "fields": {"user": 1, **fields}}
    ((_, ann),) = rows(json.dumps([django_user(1, "ann"), device]))
    assert (ann.second_factor, len(rows.notes)) == (locked, locked)


def test_an_authenticator_that_cannot_come_in_is_named(rows):
    usual = {"subType": "totp", "digits": 6, "period": 30, "algorithm": "HmacSHA1"}
    first, second = (("otp", {"value": key}, usual) for key in (TOTP_KEY.decode(), "x" * 20))
    ((_, ann),) = rows(json.dumps(keycloak_user("ann", first, second)))
    assert (ann.totp_secret, "second authenticator app" in rows.notes[0]) == (TOTP_SECRET, True)
    other = ("otp", {"value": "x" * 20}, {**usual, "algorithm": "HmacSHA256"})
    ((_, ann),) = rows(json.dumps(keycloak_user("ann", other)))
    assert (ann.totp_secret, ann.second_factor, "SHA-1" in rows.notes[0]) == ("", True, True)


def test_what_an_export_cannot_show_is_said(rows):
    def said(content, **options):
        rows(content, **options)
        return " ".join(rows.people.cautions)

    assert "TOTP" in said(json.dumps(exports.cognito_user("ann")))
    assert not said(json.dumps(exports.cognito_user("ann", UserMFASettingList=[])))
    assert "mfaInfo" in said(exports.FIREBASE_JSON, hash="")
    assert "mfaInfo" in said(exports.FIREBASE_CSV, hash="")
    assert not said('{"localId": "1", "email": "a@example.com", "mfaInfo": [{"a": 1}]}')
    assert "random password" in said(exports.SUPABASE)
    assert "has_mfa" in said(exports.SUPABASE)


def test_firebases_anonymous_users_are_skipped(rows):
    assert type(rows('{"localId": "1", "providerUserInfo": []}')[0][1]) is NotAUser
    assert type(rows("1,,false" + "," * 21 + "1700000000000,,,,\n")[0][1]) is NotAUser
    linked = '{"localId": "1", "providerUserInfo": [{"providerId": "twitter.com"}]}'
    assert not isinstance(rows(linked)[0][1], BadRow)


def test_a_date_with_slashes_is_read_as_the_file_or_the_operator_says(rows):
    def created(*values, **options):
        content = "login,created_at\n" + "".join(f"ann,{value}\n" for value in values)
        return [person.created_at for _, person in rows(content, **options)]

    january_2, february_1, january_15 = 1704153600, 1706745600, 1705276800
    assert created("01/02/2024", "1/15/2024 1:00 PM") == [january_2, january_15 + 13 * 3600]
    assert "mdy" in rows.people.cautions[0]
    assert created("01/02/2024", "15/01/2024", "2024/1/2") == [february_1, january_15, january_2]
    assert created("01/02/2024", dates="dmy") == [february_1]
    assert (created("01/02/2024"), rows.notes) == ([None], [AMBIGUOUS_TIME])
    assert created("01/02/2024", "15/01/2024", "01/15/2024") == [None, january_15, january_15]
