"""Files as people save them: the people that come out must be the same."""

import json
import tracemalloc

import pytest

from saltgate_admin.errors import BadRequest
from saltgate_admin.importing import reading, text
from saltgate_admin.importing.problems import BadRow, BrokenOff, NotAUser, quoted
from saltgate_admin.importing.sources.person import Context
from tests.migration import exports
from tests.migration.hashes import BCRYPT

TABLE = exports.TABLE.replace(",ann,", ",José,")
RIGHT = [("1", "José", ["ann@example.com"], BCRYPT, False), ("2", "bob", [], BCRYPT, True)]


def facts(found):
    return [(p.id, p.username, p.verified, p.hash, p.disabled) for _, p in found]


def as_json(**options):
    header, *cells = (line.split(",") for line in TABLE.splitlines())
    return json.dumps([dict(zip(header, row, strict=True)) for row in cells], **options)


SAVED = {
    "semicolons": TABLE.replace(",", ";"),
    "tabs in UTF-16": TABLE.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": TABLE.encode("utf-16-be"),
    "psql": TABLE.replace(",", " | ").replace("\n", "\n---+---\n", 1) + "(2 rows)\n",
    "a mark and CRLF": "\ufeff" + TABLE.replace("\n", "\r\n"),
    "CR": TABLE.replace("\n", "\r"),
    "Windows-1252": TABLE.encode("cp1252"),
    "a title": "sep=,\nUsers, by email\n# exported today\n\n" + TABLE,
    "empty rows and columns": TABLE.replace("\n", ",,\n,,,,,\n\n"),
    "two files joined": TABLE.replace("\n2,", f"\n{TABLE.splitlines()[0]}\n2,"),
    "quotes": "\n".join('"' + line.replace(",", '","') + '"' for line in TABLE.splitlines()),
    "a header in capitals": TABLE.replace("password_hash", "Password Hash").replace("id", "ID", 1),
    "German": TABLE.replace("true", "WAHR").replace("false", "FALSCH"),
    "digits": TABLE.replace("true", "1").replace("false", "0"),
    "a time or NULL": TABLE.replace("true,$", "15.01.2024 10:30,$").replace("false,$", "NULL,$"),
    "a spreadsheet's days": TABLE.replace("true,$", "45306.4375,$"),
    "Markdown's fence": f"```csv\n{TABLE}```\n",
    "JSON": as_json(),
    "JSON in UTF-16": as_json(indent=2, ensure_ascii=False).encode("utf-16"),
    "JSON in an object": '{"count": 2, "data": ' + as_json(indent=1) + "}",
    "JSON lines": "\n\n".join(json.dumps(row) for row in json.loads(as_json())),
    "JSON in Markdown's fence": f"```json\n{as_json(indent=1)}\n```\n",
    "JSON from jq": "\n".join(json.dumps(row, indent=2) for row in json.loads(as_json())),
}


@pytest.mark.parametrize("how", SAVED)
def test_however_it_was_saved(rows, how):
    assert facts(rows(SAVED[how])) == RIGHT


def test_another_encoding_is_asked_for_and_not_guessed(rows):
    content = TABLE.replace("José", "张三").encode("gbk")
    (_, first), (_, second) = rows(content)
    assert "--encoding" in str(first)
    assert second.username == "bob"
    assert rows(content, "gbk")[0][1].username == "张三"


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("3,Doe, Jo,x@example.com,true,,true", "7 cells"),
        ("3,jo,x@example.com,maybe,,true", '"maybe" is neither'),
        (f"3,jo,x@example.com,{BCRYPT},,true", "its value is neither"),
    ],
)
def test_a_bad_row_has_its_line_and_spares_the_rest(rows, row, cause):
    header, *rest = TABLE.splitlines()
    (line, bad), *others = rows("\n".join(["title", header, row, *rest]))
    assert (line, type(bad)) == (3, BadRow)
    assert cause in str(bad)
    assert facts(others) == RIGHT
    assert [line for line, _ in others] == [4, 5]


def test_a_bad_line_of_json_spares_the_rest(rows):
    (line, bad), *others = rows('{"_id": {"$o\n' + exports.AUTH0)
    assert (line, type(bad)) == (1, BadRow)
    assert [(line, one.id) for line, one in others] == [(2, "auth0|5f7c"), (3, "auth0|own-7")]


def test_an_array_that_is_cut_off_says_where(rows):
    (start, first), (line, bad) = rows(as_json(indent=1)[:-40])
    assert (start, first.id, line) == (2, "1", 15)
    assert "cut off" in str(bad)


def test_an_array_is_streamed(tmp_path):
    path = tmp_path / "users.json"
    path.write_text(
        json.dumps([{"email": f"{n}@example.com", "x": "y" * 4000} for n in range(999)])
    )
    tracemalloc.start()
    with text.open_text(path, None) as file:
        assert sum(1 for _ in reading.of_file(file, None, Context(now=0))) == 999
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 2


def test_columns_of_other_names_are_mapped(rows):
    content = f"Nutzer;Kennwort;status;Gruppen\nann;{BCRYPT};0;admin|staff\n"
    mapping = {"username": "nutzer", "hash": "Kennwort", "roles": "Gruppen"}
    assert "--map active=status" in str(rows(content, **mapping)[0][1])
    ((_, ann),) = rows(content, **mapping, status="", active="status")
    assert (ann.username, ann.hash, ann.disabled) == ("ann", BCRYPT, True)
    assert ann.roles == ["admin", "staff"]
    with pytest.raises(BadRequest, match="Did you mean Kennwort"):
        rows(content, username="Nutzer", hash="Kenwort")


def test_no_block_hides_behind_another_column(rows):
    assert rows("email,disabled,banned\na@example.com,no,yes\n")[0][1].disabled


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("id,email\n", "no users"),
        ("[]", "no users"),
        ("a,b\n1,2\n", "--map"),
        ("email,Email\na@example.com,b@example.com\n", "Two columns"),
        (b"PK\x03\x04", "Save it as CSV"),
        (exports.FIREBASE_JSON, "--firebase-key"),
    ],
)
def test_a_file_that_cannot_be_used(rows, content, cause):
    with pytest.raises(BadRequest, match=cause):
        rows(content)


def test_a_wrong_format_is_not_forced_on_a_file(rows):
    with pytest.raises(BadRequest, match="looks like Keycloak"):
        rows(exports.KEYCLOAK, source="auth0")


@pytest.mark.parametrize(
    "lookalike",
    [
        *("email_confirmed_at", "instance_id", "banned_until", "created_timestamp", "realm_roles"),
        *("required_actions", "local_id", "alt_id", "identifiers", "password_hasher"),
    ],
)
def test_a_table_is_not_taken_for_an_export_that_shares_a_column(rows, lookalike):
    header = f"login,email,encrypted_password,blocked,mfa_enabled,{lookalike}"
    ((_, ann),) = rows(f"{header}\nann,ann@example.com,{BCRYPT},yes,yes,\n")
    assert (ann.name_order[0], ann.username, ann.hash) == ("username", "ann", BCRYPT)
    assert (ann.disabled, ann.second_factor) == (True, True)


def test_a_tables_blocks_and_hash_are_not_passed_over_in_another_format(rows):
    def read(**more):
        user = {"email": "a@example.com", "encrypted_password": "", "raw_app_meta_data": "{}"}
        return rows(json.dumps(user | more))[0][1]

    assert (read().name_order[0], read().disabled, read().second_factor) == ("email", False, False)
    assert read(is_active=False).disabled
    assert read(status="suspended").disabled
    assert read(two_factor_enabled=True).second_factor
    assert read(otp_secret=exports.TOTP_SECRET).totp_secret == exports.TOTP_SECRET
    assert type(read(is_deleted=True)) is NotAUser
    assert "--map hash=password_hash" in str(read(password_hash=BCRYPT))
    assert rows(json.dumps([exports.django_user(1, "ann", is_banned=True)]))[0][1].disabled


def test_every_column_that_blocks_or_deletes_counts(rows):
    header = "email,active,enabled,status,account_status,deleted,deleted_at,banned_until,frozen"
    usual = ["a@example.com", "1", "1", "ok", "ok", "0", "", "2020-01-01", "no"]

    def read(changes, **mapping):
        row = [changes.get(name, cell) for name, cell in zip(header.split(","), usual, strict=True)]
        return rows(f"{header}\n{','.join(row)}\n", **mapping)[0][1]

    assert not read({}).disabled
    assert read({"enabled": "0"}).disabled
    assert read({"account_status": "banned"}).disabled
    assert read({"banned_until": "2999-01-01"}).disabled
    assert type(read({"deleted_at": "2024-01-15"})) is NotAUser
    assert read({"enabled": "0", "frozen": "yes"}, active="frozen").disabled
    assert not read({"enabled": "0"}, active="").disabled
    with pytest.raises(BadRequest, match="Two columns are named banned"):
        rows("email,disabled,banned,Banned\na@example.com,no,yes,no\n")


def test_a_last_row_that_is_cut_off_is_left_out(rows):
    cut = TABLE[: TABLE.rindex(",")]
    (_, first), (line, bad) = rows(cut)
    assert (first.id, line, "cut off" in str(bad)) == ("1", 3, True)
    assert rows(cut + "\n")[1][1].username == "bob"
    assert facts(rows(TABLE.rstrip())) == RIGHT
    whole = exports.FIREBASE_CSV.rstrip()
    assert rows(whole, hash="")[1][1].disabled
    assert "cut off" in str(rows(whole.removesuffix(",true,"), hash="")[1][1])


def verified_at(rows, date):
    return rows(f'email,verified_at,created_at\na@example.com,"{date}","{date}"\n')[0][1]


def test_a_placeholder_for_a_time_verifies_nothing(rows):
    for date in (
        *("0000-00-00 00:00:00", "0000/00/00", "00.00.0000", "00/00/00", "0001-01-01T00:00:00Z"),
        *("1970-01-01 00:00:00", "1970-01-01T01:00:00+0100", "1969-12-31 19:00:00-05", "1/1/70"),
        *("01.01.1970 01:00", "Thu Jan 01 00:00:00 +0000 1970", "1753-01-01", "1900-01-01"),
        *("30.12.1899", "1/0/1900", "01-JAN-70", "0000000000"),
    ):
        person = verified_at(rows, date)
        assert (person.verified, person.created_at) == ([], None), date
    for date in ("9999-12-31 23:59:59", "31.12.2099", "2038-01-19 03:14:07", "2147483647"):
        assert verified_at(rows, date).verified == [], date
    assert "neither" in str(verified_at(rows, "pending since 2024"))


def test_a_real_time_verifies(rows):
    for date in (
        *("2024-01-15T10:30:00.9999+0000", "1/15/24 0:00", "15-JAN-24", "15. März 2024"),
        *("Mon Jan 15 10:30:00 +0000 2024", "January 15, 2024", "1705314600000", "45306.4375"),
    ):
        assert verified_at(rows, date).verified == ["a@example.com"], date


def test_a_time_of_creation_is_read_where_it_leaves_no_doubt(rows):
    for date in ("15.1.2024 9:00", "15 Jan 2024 09:00:00", "January 15, 2024 09:00", "45306,375"):
        assert verified_at(rows, date).created_at == 1705309200, date
    assert verified_at(rows, "01/02/2024").created_at is None


def test_firebases_last_columns_are_found_when_they_stand_one_later(rows):
    late = exports.FIREBASE_CSV.replace(",1700000000000", ",,1700000000000")
    bob = rows(late, hash="")[1][1]
    assert (bob.phone, bob.disabled, bob.created_at) == (exports.PHONE, True, 1700000000)
    undated = exports.FIREBASE_CSV.replace("1700000000000,", ",1700000000000")
    bob = rows(undated, hash="")[1][1]
    assert (bob.phone, bob.disabled) == (exports.PHONE, True)


def test_a_mapped_address_does_not_inherit_anothers_flag(rows):
    def verified(header, **mapping):
        content = f"{header}\na@example.com,yes,b@example.com,no\n"
        return rows(content, **mapping)[0][1].verified

    assert verified("email,email_verified,backup,x", email="backup") == []
    assert verified("work_mail,verified,backup,x", email="backup") == []
    assert verified("email,x,backup,backup_verified", email="backup") == []
    assert verified("email,backup_verified,backup,verified", email="backup") == ["b@example.com"]
    assert verified("email,ok,backup,x", email="backup", email_verified="ok") == ["b@example.com"]
    assert verified("correo,verified,y,x", email="correo") == ["a@example.com"]
    keycloak = json.dumps(exports.keycloak_user("ann", backup="b@example.com"))
    assert rows(keycloak, email="backup")[0][1].verified == []
    assert rows(keycloak, email_verified="")[0][1].verified == []


@pytest.mark.parametrize("key", ["accounts", "items", "users"])
@pytest.mark.parametrize("inner", [[], [{"email": "linked@example.com"}]])
def test_a_user_with_a_list_of_its_own_is_still_a_user(rows, key, inner):
    users = [{key: inner, "email": "a@example.com"}, {"email": "b@example.com", key: inner}]
    pretty = "\n".join(json.dumps(user, indent=1) for user in users)
    for content in (exports.lines(*users), json.dumps(users), pretty, json.dumps({key: users})):
        assert [one.email for _, one in rows(content)] == ["a@example.com", "b@example.com"]


def test_a_list_in_an_object_keeps_its_order_and_what_precedes_a_break(rows):
    for count in (3, 50):
        names = [f"user{number}" for number in range(count)]
        content = json.dumps({"users": [{"login": name} for name in names]})
        assert [one.username for _, one in rows(content)] == names
        *whole, (_, bad) = rows(content[:-5])
        assert ([one.username for _, one in whole], type(bad)) == (names[:-1], BrokenOff)


def test_an_authenticators_key_in_the_wrong_cell_is_not_quoted():
    for key in (
        "JBSWY3DPEHPK3PXP",
        "jbsw y3dp ehpk 3pxp",
        "JBSW-Y3DP-EHPK-3PXP",
        "5d2e19393cc5ef67",
    ):
        assert quoted(key) == "its value"
    assert quoted("maybe") == '"maybe"'


def test_no_source_takes_an_address_that_it_had_not_verified(rows):
    ann, phone = exports.ANN, exports.PHONE
    attributes = {"email": ann, "email_verified": "false", "phone_number": phone}
    listed = [{"Name": name, "Value": value} for name, value in attributes.items()]
    for record in (
        {"localId": "1", "email": ann, "emailVerified": False},
        {"email": ann, "phone": phone, "encrypted_password": "", "instance_id": "0"},
        exports.keycloak_user("ann", emailVerified=False),
        exports.cognito_user("ann", Attributes=listed),
        {"user_id": "auth0|1", "email": ann, "phone_number": phone},
        {"alt_id": "1", "identifiers": [{"type": "email", "value": ann, "verified": False}]},
        {"primary_email_address": ann, "verified_email_addresses": ""},
    ):
        ((_, person),) = rows(json.dumps(record))
        assert (person.email, person.verified) == (ann, []), record


def test_a_redacted_hash_is_no_hash(rows):
    record = json.dumps({"localId": "1", "email": exports.ANN, "passwordHash": "UkVEQUNURUQ="})
    assert "redacted" in str(rows(record)[0][1])
    assert rows(record, hash="")[0][1].old_hash is None
