"""`saltgate admin export`, and its import into a stack with other keys."""

import json
import re
from pathlib import Path

import msgspec
import pytest

from saltgate.cli.prompts import Prompts
from saltgate.keys import stretch
from saltgate.passwords import Cost
from saltgate_admin.exporting import envelope
from saltgate_admin.exporting import format as export_format
from saltgate_auth.store import users
from saltgate_auth.store.consents import Consent
from tests.migration import hashes
from tests.migration.hashes import PASSWORD
from tests.migration.moving import migrate
from tests.server.oidc.outsiders import NOTES, SETTINGS, Outsider
from tests.server.oidc.party import ENVIRON
from tests.support import authenticator
from tests.support.wire import Key, all_items, new_user

PASSPHRASE = "a long pässphrase"
PAGE = Path(__file__).parents[3] / "docs/export-format.md"


@pytest.fixture(autouse=True)
def cheap_passphrases(monkeypatch):
    monkeypatch.setattr(envelope, "MEMORY_KIB", 64)


@pytest.fixture
def export(site, stdin):
    def run(*options):
        path = site.folder / f"export{len(list(site.folder.iterdir()))}"
        stdin(PASSPHRASE)
        how = [] if "--plain" in options else ["--passphrase-stdin"]
        site.admin("export", str(path), *how, *options).ok()
        return path

    return run


def test_accounts_log_in_as_before_under_other_keys(site, make_site, export, stdin):
    joy, old = new_user(site.stack), new_user(site.stack, "old", "demo-hmac")
    joy.set_contact().ok()
    passkey = authenticator.add_passkey(joy)
    app = authenticator.set_totp(joy)
    codes = app.recovery_codes
    ann = site.imported(hashes.md5(PASSWORD), "--hash", "md5", roles="admin|staff")
    before = joy.me().ok()

    path, other = export(), make_site()
    assert path.stat().st_mode & 0o077 == 0
    assert not re.search(f"joy@|{before['userId']}|{app.secret}", path.read_text())
    stdin(PASSPHRASE)
    assert other.admin.json("import", str(path), "--passphrase-stdin")["imported"] == 3
    ours, theirs = ({i["pk"]["S"] for i in all_items(s.stack)["UsersTable"]} for s in (site, other))
    assert not ours & theirs

    joy.stack = old.stack = ann.stack = other.stack
    assert joy.me().rc == 40003
    after = joy.logged_in().me().ok()
    assert {**after, "sessionId": ""} == {**before, "sessionId": ""}
    assert joy.another().login().rc == 40002
    assert authenticator.verify_totp(joy.another(), app.code()).rc == 40005
    authenticator.verify_totp(joy.another(), app.next_code()).ok()
    authenticator.passkey_login(joy.another(), passkey).ok()
    new = joy.another()
    new.login(ticket=new.verify("device", codes[0]).ok()["ticket"]).ok()
    assert joy.another().verify("device", codes[0]).rc == 40005
    old.login().ok()
    migrate(ann, PASSWORD).ok()
    assert ann.logged_in().me().ok()["roles"] == ["admin", "staff"]
    assert [line["event"] for line in site.audit] == [
        *("adminImportStarted", "adminImport", "adminExportStarted", "adminExport")
    ]


@pytest.mark.parametrize("outdated", [False, True])
def test_a_consent_speaks_for_the_same_client_in_the_new_stack(site, make_site, export, outdated):
    other, read = make_site(), {"resource": NOTES, "scope": "openid notes:read"}
    for one in (site, other):
        one.stack.apply(SETTINGS, ENVIRON)
    joy = new_user(site.stack)
    for client in (Outsider(site.stack, "partner"), Outsider.registered(site.stack)):
        client.agree(joy, **read).ok()
    if outdated:
        joy.change_password("another long password").ok()
    text, before = export("--plain").read_text(), joy.logged_in().with_token("consents").ok()

    other.load(text).ok()
    assert "Already there: 1." in other.load(text, "--update").ok().out
    other.load(text, "--undo", "--yes").ok()
    assert all_items(other.stack)["RowsTable"] == []
    other.load(text).ok()
    joy.stack, partner = other.stack, Outsider(other.stack, "partner")
    after = joy.logged_in().with_token("consents").ok()
    for one in (*before["consents"], *after["consents"]):
        del one["consentId"]
    assert (after, len(after["consents"])) == (before, 2)
    assert partner.approve(joy, **read).rc == (40006 if outdated else 0)
    assert partner.approve(joy, **read | {"scope": "notes:write"}).rc == 40006


def test_no_stored_field_is_forgotten():
    stamps = {"session_stamp", "code_stamp", "counter_stamp", "password_stamp", "stamp"}
    of_this_stack = stamps | {"unknown", "expires", "spared_session", "has_lookups", "awaits_login"}
    of_this_stack |= {"renamed", "contact_stamp", "created_ms", "claimed"}
    stored = set(Consent.__struct_fields__) - of_this_stack - {"owner_id", "client_stamp"}
    assert stored <= set(export_format.Consent.__struct_fields__)
    renamed = {"scheme", "verifier", "locked", "recovery_digests"}
    for name in ("User", "Device", "Totp", "Passkey", "PastContact", "Link"):
        exported = getattr(export_format, name, export_format.Exported).__struct_fields__
        stored = set(getattr(users, name).__struct_fields__)
        assert stored - of_this_stack - renamed <= set(exported)


def test_no_file_makes_an_account_of_the_staff(site, make_site, export):
    new_user(site.stack, "sam@example.com")
    other, path = make_site(), export("--plain", "--app", "demo")
    assert "staff cannot be imported" in other.admin("import", str(path), "--app", "_staff").out
    path.write_text(path.read_text().replace('"demo"', '"_staff"'))
    assert "staff cannot be imported" in other.admin("import", str(path)).out
    assert other.users() == {}


def test_one_app_moves_under_a_new_name(site, make_site, export):
    joy, _ = new_user(site.stack), new_user(site.stack, "old", "demo-hmac")
    other = make_site(Apps="notes")
    whole, one = str(export("--plain")), str(export("--plain", "--app", "demo"))
    assert "export it alone" in other.admin("import", whole, "--app", "notes").err
    assert "no app demo-hmac" in other.admin("import", whole, "--dry-run").out
    other.admin("import", one, "--app", "notes").ok()
    joy.stack, joy.account.app = other.stack, "notes"
    joy.login().ok()
    assert list(other.users()) == ["joy"]


def test_a_wrong_passphrase_and_a_changed_file_are_noticed(site, export, stdin):
    site.load(f"login,hash\nann,{hashes.BCRYPT}\nbob,{hashes.BCRYPT}").ok()

    def again(lines, passphrase=PASSPHRASE):
        stdin(passphrase)
        run = site.load("".join(lines), *["--passphrase-stdin"] * ("encryption" in lines[0]))
        return run.code, run.out + run.err

    header, first, second, end = export().read_text().splitlines(keepends=True)
    plain = export("--plain").read_text().splitlines(keepends=True)
    assert again([header, first, second, end])[0] == 0
    for lines, code, cause in [
        ([header, first, second], 14, "cut off"),
        ([header, first, end], 14, "line 3: left out: the export is damaged"),
        ([header.replace("{", '{"bundleId":"x",', 1), first], 2, "start is damaged"),
        ([header.replace(":64,", ":99999999,"), first], 2, "first line is damaged"),
        ([header.replace('"iterations":3', '"iterations":11'), first], 2, "first line is damaged"),
        ([header.replace('Export":1', 'Export":3')], 2, "Upgrade"),
        ([plain[0], *plain[2:]], 14, "had 2 accounts"),
        (plain * 2, 14, "has ended"),
        ([plain[0], plain[1].replace('"cost":4', '"cost":30'), *plain[2:]], 14, "its cost"),
    ]:
        found, said = again(lines)
        assert (found, cause in said) == (code, True), said
    assert "passphrase is wrong" in again([header, first, second, end], "another one")[1]


def test_nothing_is_written_without_a_good_passphrase_or_over_a_file(site, stdin):
    path = site.folder / "out"
    stdin("short")
    no_terminal = "no terminal to ask for a passphrase on: use --passphrase-stdin"
    assert no_terminal in site.admin("export", str(path)).err
    assert "Name a file" in site.admin("export", "-", "--plain").err
    assert "at least 12" in site.admin("export", str(path), "--passphrase-stdin").err
    assert "Leave one" in site.admin("export", str(path), "--plain", "--passphrase-stdin").err
    assert "no app" in site.admin("export", str(path), "--plain", "--app", "typo").err
    assert list(site.folder.iterdir()) == []
    path.write_text("precious")
    assert site.admin("export", str(path), "--plain").code == 2
    assert path.read_text() == "precious"


def test_a_damaged_account_does_not_keep_the_others_in(site):
    site.load(f"login,hash\nann,{hashes.BCRYPT}\nbob,{hashes.BCRYPT}").ok()
    item = all_items(site.stack)["UsersTable"][0]
    item["data"] = {"B": item["data"]["B"][:-1]}
    site.stack.client("dynamodb").put_item(TableName=site.stack.tables["UsersTable"], Item=item)
    run = site.admin("export", str(site.folder / "out"), "--plain", "--json")
    assert (run.code, run.data["exported"], run.data["leftOut"]) == (14, 1, 1)


def test_the_documented_code_reads_an_export_and_checks_its_passwords(site, export):
    page = {}
    for block in re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.S):
        exec(block, page)
    salt, kdf = "0f" * 16, {"memoryKib": 19456, "iterations": 2}
    seed = stretch(PASSWORD.encode(), bytes.fromhex(salt), Cost(19456, 2))
    key = Key(seed=seed).jwk["x"]
    site.device("joy").register(salt=salt, kdf=kdf, publicKey=key).ok()
    old = site.device("old", "demo-hmac")
    old.account.password = PASSWORD
    old.register().ok()
    accounts = list(page["read_export"](export(), PASSPHRASE))
    assert accounts == [json.loads(x) for x in export("--plain").read_text().splitlines()[1:-1]]
    assert len(accounts) == 2
    for account in accounts:
        assert page["is_password"](account["credential"], PASSWORD)
        assert not page["is_password"](account["credential"], "another")


def test_a_passphrase_is_not_taken_for_a_file_that_it_does_not_protect(site, make_site, export):
    site.imported()
    other = make_site()
    for text in (export("--plain").read_text(), f"login,hash\nann,{hashes.BCRYPT}\n"):
        run = other.load(text, "--passphrase-stdin")
        assert (run.code, "not an encrypted export" in run.err, other.users()) == (2, True, {})


def test_a_recipe_travels_with_its_hash_and_a_hash_without_one_stays_out(site, make_site, export):
    site.imported(hashes.md5(PASSWORD), "--hash", "md5")
    header, line, end = export("--plain").read_text().splitlines()
    account, other = json.loads(line), make_site()
    assert account["oldHash"].pop("recipe") == "md5(password)"
    run = other.load("\n".join([header, json.dumps(account), end]))
    assert (run.code, "recipe is missing" in run.out, other.users()) == (14, True, {})


def test_no_time_comes_in_that_the_commands_could_not_print(site, make_site, export):
    site.imported(created_at="0001-01-01T00:00:00+14:00")
    assert "ann" in site.admin("list", "--csv").ok().out
    header, line, end = export("--plain").read_text().splitlines()
    other = make_site()
    for change in (
        {"createdAt": -62135647200},
        {"createdAt": 10**12},
        {"devices": [{"id": "d", "createdAt": 10**12}]},
    ):
        run = other.load("\n".join([header, json.dumps(json.loads(line) | change), end]))
        assert (run.code, "createdAt is not" in run.out) == (14, True)


def test_what_shuts_an_intruder_out_survives_the_move(site):
    site.imported(blocked=True, mfa=True)
    before, after = site.users()["ann"], site.users()["ann"]
    key = {"credential_id": "c", "public_key": "k", "rp_id": "r", "added_by": "a"}
    before.passkeys = [users.Passkey(id="p", created_at=1, sign_count=5, **key)]
    before.past_contacts = [users.PastContact("old@example.com", 1)]
    before.lost_factor, before.recovery_device = True, "a"
    after.disabled = after.locked = False
    line = msgspec.json.encode(export_format.exported(before, None, 2))
    export_format.restore(msgspec.json.decode(line, type=export_format.Exported), after)
    assert after == before


def test_a_device_from_before_a_change_of_password_stays_so(site, make_site, export):
    joy, other = new_user(site.stack), make_site()
    stolen = joy.another().logged_in()
    joy.change_password("another password").ok()
    other.load(export("--plain").read_text()).ok()
    user = other.users()["joy"]
    assert user.device(stolen.id)
    assert [bool(user.current_device(one.id)) for one in (joy, stolen)] == [True, False]


def test_an_edited_export_is_checked_like_any_other_file(site, make_site, export):
    new_user(site.stack)
    header, line, end = export("--plain").read_text().splitlines()
    other = make_site()

    def load(**change):
        return other.load("\n".join([header, json.dumps(json.loads(line) | change), end])).out

    assert "its contact" in load(contact="nobody")
    said = load(oldHash={"algorithm": hashes.BCRYPT})
    assert ("oldHash.algorithm is not" in said, hashes.BCRYPT in said) == (True, False)
    left_over = {"algorithm": "cognito", "username": "joy"}
    assert "cognito" not in load(oldHash=left_over).lower()
    assert other.users()["joy"].old_hash is None


def test_each_export_has_a_salt_and_each_device_a_stamp_of_its_own(site, make_site, export):
    new_user(site.stack)
    headers = [json.loads(export().read_text().splitlines()[0]) for _ in range(2)]
    assert len({header["encryption"]["salt"] for header in headers}) == 2
    stacks = [site, make_site(), make_site()]
    for other in stacks[1:]:
        other.load(export("--plain").read_text()).ok()
    assert len({one.users()["joy"].devices[0].stamp for one in stacks}) == 3


def test_a_passphrase_that_was_mistyped_once_encrypts_nothing(site, monkeypatch):
    typed = [PASSPHRASE, PASSPHRASE + "!"]
    monkeypatch.setattr("sys.stdin.isatty", lambda: True)
    monkeypatch.setattr(Prompts, "password", lambda *_: typed.pop())
    assert "differ" in site.admin("export", str(site.folder / "out")).err
    assert list(site.folder.iterdir()) == []
