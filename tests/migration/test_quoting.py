"""Whatever text the cells hold, and however a writer quotes it, the accounts are the rows."""

import csv
import io
import json
import time

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from saltgate_admin.errors import BadRequest
from saltgate_admin.importing import limits
from saltgate_admin.importing.problems import BadRow, BrokenOff
from tests.migration import exports
from tests.migration.hashes import BCRYPT

HEADER = "id,login,hash,roles,bio\n"
GHOST = f"3,ghost,{BCRYPT},admin,"


def python_writer(**dialect):
    def write(table, separator, ending):
        text = io.StringIO(newline="")
        csv.writer(text, delimiter=separator, lineterminator=ending, **dialect).writerows(table)
        return text.getvalue()

    return write


def writer_of(quote):
    return lambda table, separator, ending: "".join(
        separator.join(map(quote, row)) + ending for row in table
    )


def as_mysql(cell):
    escaped = "".join(f"\\{letter}" if letter in '\\"\n' else letter for letter in cell)
    return f'"{escaped}"' if cell else "\\N"


def as_php(cell):
    # PHP cannot read back a cell that ends in a backslash, and nor could anyone else.
    cell += " " * cell.endswith("\\")
    return '"' + cell.replace('"', '""').replace('\\""', '\\"') + '"'


# Each writer, and the --quoting that reads it.
WRITERS = [
    (python_writer(), "double"),
    (python_writer(quoting=csv.QUOTE_ALL), "double"),
    (python_writer(escapechar="\\", doublequote=False), "backslash"),
    (python_writer(escapechar="\\", doublequote=False, quoting=csv.QUOTE_ALL), "backslash"),
    (python_writer(escapechar="\\", quoting=csv.QUOTE_ALL), "backslash"),
    (python_writer(escapechar="\\", quoting=csv.QUOTE_NONE), "backslash"),
    (python_writer(quotechar="'"), "single"),
    (python_writer(quotechar="'", quoting=csv.QUOTE_ALL), "single"),
    (writer_of(as_mysql), "backslash"),
    (writer_of(as_php), "php"),
]
PIECES = [*'""\\\\\',;\t|\n\r \0\x1a#', '\\"', "\r\n", "\\N", "GHOST", "\nGHOST", "\nHEADER\n"]
TEXTS = st.lists(st.sampled_from(PIECES) | st.text(max_size=3), max_size=8).map("".join)


@settings(max_examples=200, suppress_health_check=list(HealthCheck))
@given(
    texts=st.lists(st.tuples(TEXTS, TEXTS), min_size=1, max_size=4),
    columns=st.permutations(["id", "login", "hash", "roles", "bio", "motto"]),
    writer=st.sampled_from(WRITERS),
    separator=st.sampled_from(",;\t|"),
    ending=st.sampled_from(["\n", "\r\n"]),
)
def test_the_accounts_are_exactly_the_rows(rows, texts, columns, writer, separator, ending):
    ghost = {"id": "99", "login": "ghost", "hash": BCRYPT, "roles": "admin"}
    ghost_line = separator.join(ghost.get(column, "") for column in columns)
    better_header = separator.join([*columns, "email", "phone"])
    table = [columns]
    for number, pair in enumerate(texts):
        bio, motto = (t.replace("GHOST", ghost_line).replace("HEADER", better_header) for t in pair)
        row = {"id": str(number), "login": f"user{number}", "hash": BCRYPT, "roles": ""}
        table.append([{**row, "bio": bio, "motto": motto}[column] for column in columns])
    write, quoting = writer
    content = write(table, separator, ending)
    right = [(str(number), f"user{number}", BCRYPT, []) for number in range(len(texts))]

    def accounts(**options):
        return [(p.id, p.username, p.hash, p.roles) for _, p in rows(content, **options)]

    assert accounts(quoting=quoting) == right
    if quoting == "single" and '"' in content:
        return  # Its bare double quotes may make it, byte for byte, a usual file of other rows.
    refusal = None
    try:
        assert accounts() == right
    except BadRequest as error:
        refusal = str(error)
    # It may ask only about a file that another writer makes of other rows, and names the answer.
    assert refusal is None or quoting in refusal.partition("--quoting")[2]


@pytest.mark.parametrize(
    "bio",
    [
        f'"{"x" * 140_000}\n{GHOST}\nend"',
        f'"say \\"\n{GHOST}\nend"',
        f'"say \\"hi\\" \\"\n{GHOST}"',
        f'"say \\\\"\n{GHOST}end"',
        f' "spaced\n{GHOST}end"',
        f'"\nid,login,hash,roles,bio,email\n{GHOST}\n"',
        "text\rghost",
    ],
    ids=range(7),
)
def test_a_cells_second_line_is_no_row(rows, bio):
    found = rows(f"{HEADER}1,ann,{BCRYPT},,{bio}\n2,bob,{BCRYPT},,\n")
    assert [person.username for _, person in found] == ["ann", "bob"]


@pytest.mark.parametrize("bio", [f'"cut off\n{GHOST}\n', f'"a" b\n{GHOST}\n"\n'], ids=range(2))
def test_nothing_is_read_after_a_broken_quote(rows, bio):
    (_, ann), (line, broken) = rows(f"{HEADER}1,ann,{BCRYPT},,\n2,bob,{BCRYPT},,{bio}")
    assert (ann.username, line, type(broken)) == ("ann", 3, BrokenOff)


def test_a_file_that_two_writers_could_have_made_is_not_guessed_at(rows):
    content = f"{HEADER}1,ann,{BCRYPT},,text\\\nend\n"
    assert [person.username for _, person in rows(content)] == ["ann"]
    assert "--quoting backslash" in rows.people.cautions[0]
    content = f"{HEADER}1,ann,{BCRYPT},,'text\n{GHOST}end'\n"
    with pytest.raises(BadRequest, match="--quoting with one of double, single"):
        rows(content)
    assert [len(rows(content, quoting=how)) for how in ("single", "double")] == [1, 2]


def test_a_cut_off_file_with_escaped_quotes_is_not_guessed_at(rows):
    with pytest.raises(BadRequest, match="--quoting"):
        rows(f'{HEADER}1,ann,{BCRYPT},,"say \\"\n{GHOST}\\"\ncut off')


def test_a_header_in_a_cell_is_not_taken_for_an_unknown_or_a_poor_one(rows):
    with pytest.raises(BadRequest, match="--map"):
        rows(f'wer,text\nann,"\n{HEADER}{GHOST}\n"\n')
    found = rows("email,bio\na@example.com,;login;hash;roles\nb@example.com,;ghost;x;admin\n")
    assert [person.email for _, person in found] == ["a@example.com", "b@example.com"]


def test_quotes_that_leave_no_doubt_are_text_or_padding(rows):
    found = rows(f'{HEADER}1,"ann" ,{BCRYPT},,5" disks\n2,o\'neil,{BCRYPT},,\'tis\n')
    assert [person.username for _, person in found] == ["ann", "o'neil"]
    ((_, ann),) = rows('login\tbio\n"ann\t"a" b\n', quoting="none")
    assert ann.username == '"ann'


@pytest.mark.parametrize("quote", ['"', ""])
def test_auth0s_apostrophes_are_taken_off(rows, quote):
    texts = ["auth0|c0ffee", "cy@example.com", "'tis", "+12025550143"]
    row = ",".join(f"{quote}'{text}{quote}" for text in texts)
    ((_, cy),) = rows(f"user_id,email,username,phone_number,email_verified\n{row},true\n")
    assert ([cy.id, cy.email, cy.username, cy.phone], cy.verified) == (texts, [texts[1]])
    assert rows.people.source.title == "Auth0"
    assert rows(f"id,login\n1,{quote}'tis{quote}\n")[0][1].username == "'tis"


def _with_roles(roles):
    return f'{{"login": "ann", "roles": {roles}}}'


TOO_MUCH = {
    "nesting": (lambda: _with_roles("[" * 5000 + "]" * 5000), "line 1 is nested"),
    "nesting in a list": (lambda: f"[\n{_with_roles('[' * 70 + ']' * 70)}]", "line 2 is nested"),
    "nesting in a line": (
        lambda: f"{_with_roles('[]')}\n{_with_roles('[' * 70 + ']' * 70)}",
        "line 2 is nested",
    ),
    "a string": (lambda: json.dumps([{"login": "a", "bio": "x" * 40_000_000}]), "line 1 is past"),
    "a string in a line": (
        lambda: exports.lines({"login": "a"}, {"bio": "x" * 5_000_000}),
        "line 2 is past",
    ),
    "many values": (lambda: f"[{_with_roles(json.dumps(['role'] * 900_000))}]", "line 1 is past"),
    "a cell": (lambda: f'{HEADER}1,ann,,,"{"x" * 5_000_000}"\n', "line 2 is past"),
    "a cell of many lines": (lambda: f'{HEADER}1,ann,,,"' + f"{GHOST}\n" * 20_000, "line 2 is"),
    "lost outer quotes": (lambda: HEADER + f'1","ann","{BCRYPT * 3}","","x\n' * 8000, "line 2 is"),
    "columns": (lambda: "login" + ",x" * limits.COLUMNS + "\nann\n", "2,000 columns"),
}


@pytest.mark.parametrize("what", TOO_MUCH)
def test_a_row_past_a_limit_is_refused_within_a_second(rows, what):
    make, cause = TOO_MUCH[what]
    content, start = make(), time.process_time()
    with pytest.raises(BadRequest, match=cause):
        rows(content)
    assert time.process_time() - start < 1


def test_rows_that_lost_their_outer_quotes_are_refused_at_the_first(rows):
    ((line, broken),) = rows(HEADER + '1","ann","hash","","x\n' * 8000)
    assert (line, type(broken)) == (2, BrokenOff)


def test_a_value_past_its_limit_costs_only_its_row(rows):
    (_, bad), (_, bob) = rows(f"login,hash\n{'x' * 9000},\nbob,\n")
    assert (type(bad), "8,192" in str(bad), bob.username) == (BadRow, True, "bob")


def test_what_wraps_the_users_may_be_larger_than_a_row(rows):
    realm = {"realm": "r", "clients": ["x" * 5000] * 300, "users": [exports.keycloak_user("ann")]}
    for content in (realm, [realm]):
        assert [person.username for _, person in rows(json.dumps(content))] == ["ann"]
