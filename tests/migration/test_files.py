"""Files as people save them: the people that come out must be the same."""

import json
import tracemalloc

import pytest

from saltgate_admin.errors import BadRequest
from saltgate_admin.importing import reading, text
from saltgate_admin.importing.problems import BadRow
from saltgate_admin.importing.sources.person import Context
from tests.migration import exports
from tests.migration.hashes import BCRYPT

TABLE = exports.TABLE.replace(",ann,", ",José,")
RIGHT = [("1", "José", ["ann@example.com"], BCRYPT, False), ("2", "bob", [], BCRYPT, True)]


@pytest.fixture
def rows(tmp_path):
    def read(content, encoding=None, source=None, **mapping):
        path = tmp_path / "users"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        with text.open_text(path, encoding) as file:
            people = reading.of_file(file, source, Context(now=1.8e9, mapping=mapping))
            return [(place.line, person) for place, person, _ in people]

    return read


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
        ('3,"open,x@example.com,true,,true', "never closed"),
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
