"""/migrate, and /getSalt's offer."""

import base64
import json
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from saltgate_admin.importing import hash_texts
from saltgate_auth.accounts import names
from saltgate_auth.migration import hashing
from saltgate_auth.store.items import Key, Record, unseal
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from tests.migration import hashes, moving
from tests.migration.hashes import BCRYPT, PASSWORD
from tests.migration.moving import migrate
from tests.support.hooks import overtaken_by
from tests.support.wire import all_items, new_user


@pytest.fixture
def ann(site):
    return site.imported()


def offered(device):
    return device.get_salt().ok().get("migrationKey")


def test_an_account_moves_once_and_keeps_its_id(site, ann):
    key = offered(ann)
    assert ann.login(PASSWORD).rc == 30001
    assert migrate(ann, "wrong").rc == migrate(ann, BCRYPT).rc == 30001
    salt = migrate(ann, PASSWORD, kdf={"memoryKib": 19456, "iterations": 2}).ok()["salt"]
    assert ann.logged_in().me().ok()["userId"] == "7"
    assert site.users()["ann"].old_hash is None
    assert ann.get_salt().ok() == {
        "scheme": "signed-time",
        "salt": salt,
        "kdf": {"memoryKib": 19456, "iterations": 2},
    }
    assert migrate(ann, PASSWORD, key=key).rc == 30001


def test_the_app_must_ask_for_it(site, ann):
    request = moving.prepare(ann, PASSWORD)
    site.apply("[apps.demo]\nmigration = false")
    assert offered(ann) is None
    assert request.send().rc == 40008


def test_some_unknown_names_and_accounts_with_no_password_get_the_same_offer(site):
    typed = [f"user{number}" for number in range(18)]
    before = [site.device(name).get_salt().ok() for name in typed]
    keys = [reply.get("migrationKey") for reply in before]
    assert 0 < keys.count(None) < len(keys)
    decoy = site.device(next(name for name, key in zip(typed, keys, strict=True) if key))
    assert migrate(decoy, PASSWORD).rc == 30001
    rows = "".join(f"{name},{name}@example.com,yes\n" for name in typed)
    site.load(f"login,email,verified\n{rows}").ok()
    assert [site.device(name).get_salt().ok() for name in typed] == before


def test_a_sealed_password_works_once_even_if_it_was_refused(site, ann, clock):
    keyless = ann.another(alg=None)
    early = moving.prepare(keyless, PASSWORD, iat=ann.now() + 90)
    assert early.send().rc == 30002
    clock.advance(60)
    assert early.send().rc == 30003
    assert site.users()["ann"].old_hash
    right = moving.prepare(keyless, PASSWORD)
    assert [right.send().rc, right.send().rc] == [0, 30003]


@pytest.fixture
def checks(monkeypatch):
    """Gives the passwords that were hashed. Each function in `.meanwhile` runs during one."""
    seen, matches = SimpleNamespace(passwords=[], meanwhile=[]), hashing.matches

    def watched(old, password):
        seen.passwords.append(password)
        while seen.meanwhile:
            seen.meanwhile.pop()()
        return matches(old, password)

    monkeypatch.setattr(hashing, "matches", watched)
    return seen


def test_a_verdict_is_not_kept_for_another_hash(site, ann, checks):
    def replace(tx):
        key = user_key(names.find(tx, site.stack.services.keys, "demo", "ann"))
        user = tx.get(key)
        user.old_hash = hash_texts.read(hashes.bcrypt_of(b"another")).stored()
        tx.put(key, user)

    checks.meanwhile.append(lambda: transact(site.stack.services.tables, replace))
    assert migrate(ann, PASSWORD).rc == 30001
    assert checks.passwords == [PASSWORD] * 2


def test_the_hash_is_computed_once_however_often_the_flow_runs(site, ann, checks):
    request, rival = moving.prepare(ann, PASSWORD), moving.prepare(ann.another(), "wrong")
    with ExitStack() as later:
        overtake = overtaken_by(site.stack, rival.send)
        checks.meanwhile.append(lambda: later.enter_context(overtake))
        request.send().ok()
    assert checks.passwords == [PASSWORD, "wrong"]


def test_a_repeated_jti_buys_no_guess(ann, checks):
    keyless, jti = ann.another(alg=None), "j" * 20
    answers = [migrate(keyless, typed, jti=jti).rc for typed in ("wrong", "other", PASSWORD)]
    assert (answers, checks.passwords) == ([30001, 30003, 30003], ["wrong"])


def test_it_must_be_made_for_this_request(site, ann):
    other = offered(site.imported(login="bob", id="8") and site.device("bob"))
    for change, rc in [
        ({"iat": ann.now() - 61}, 30002),
        ({"iat": -1}, 30005),
        ({"htu": "http://127.0.0.1/login"}, 30005),
        ({"jkt": None}, 30005),
        ({"jkt": ann.another().id}, 30005),
        ({"jti": "short"}, 30005),
        ({"jti": 7}, 30005),
        ({"key": other}, 30005),
        ({"header": {"enc": "A128GCM"}}, 30005),
        ({"header": {"epk": {**other, "y": other["x"]}}}, 30005),
        ({"header": {"epk": [1]}}, 30005),
        ({"header": {"zip": "DEF"}}, 30005),
        ({"password": ""}, 50001),
        ({"password": "x" * 1025}, 50001),
        ({"publicKey": "A" * 43}, 50001),
        ({"kdf": {"memoryKib": 8}}, 50001),
    ]:
        assert migrate(ann, PASSWORD, **change).rc == rc, change
    for sealed in ("", "a.b.c.d.e", "é"):
        assert ann.call("migrate", {**ann.account.named, "sealed": sealed}).rc == 30005
    migrate(ann, PASSWORD).ok()


def test_it_shares_the_count_of_wrong_passwords_with_login(ann, clock):
    assert [ann.login("wrong").rc for _ in range(2)] == [30001] * 2
    assert [migrate(ann, "wrong").rc for _ in range(3)] == [30001] * 3
    assert migrate(ann, PASSWORD).rc == 30004
    clock.advance(2)
    migrate(ann, PASSWORD).ok()
    assert [ann.login("wrong").rc, ann.login().rc] == [30001, 0]


def test_the_limit_for_an_address_applies(make_site):
    ann = make_site(AddressLimit=2).imported()
    key = offered(ann)
    answers = [migrate(ann, typed, key=key).rc for typed in ("one", "two", PASSWORD)]
    assert answers == [30001, 30001, 30004]
    migrate(ann.another(address="203.0.113.9"), PASSWORD).ok()


def test_the_lock_applies_and_the_ticket_lasts_until_the_login(site):
    ann = site.imported(mfa=True)
    ticket = ann.ticket("device")
    key = ann.get_salt(ticket=ticket).ok()["migrationKey"]
    assert migrate(ann, PASSWORD, key=key).rc == 40002
    assert migrate(ann.another(), PASSWORD, key=key, ticket=ticket).rc == 40005
    migrate(ann, PASSWORD, ticket=ticket).ok()
    ann.login(ticket=ticket).ok()
    assert ann.another().login().rc == 40002


def test_the_key_of_another_password_is_refused_behind_a_lock(site):
    ann = site.imported(mfa=True)
    ticket = ann.ticket("device")
    assert migrate(ann, PASSWORD, key_of="the intruder's", ticket=ticket).rc == 40008
    assert site.users()["ann"].old_hash
    migrate(ann, PASSWORD, ticket=ticket).ok()


@pytest.mark.parametrize(("key_of", "notices"), [("cafe\u0301 42", 0), ("the intruder's", 1)])
def test_only_the_key_of_another_password_is_announced_as_a_change(site, key_of, notices):
    typed = "cafe\u0301 42"
    migrate(site.imported(hashes.bcrypt_of(typed.encode())), typed, key_of=key_of).ok()
    sent = [(mail["to"], "password" in mail["text"]) for mail in site.stack.outbox]
    assert sent == [("ann@example.com", True)] * notices


def test_those_who_come_second_are_not_counted_as_guessers(ann):
    late = [moving.prepare(ann.another(), PASSWORD) for _ in range(7)]
    migrate(ann, PASSWORD).ok()
    assert [request.send().rc for request in late] == [30001] * 7
    ann.another().login().ok()


def test_a_disabled_account_does_not_move(site):
    ann = site.imported(blocked=True)
    assert [migrate(ann, "wrong").rc, migrate(ann, PASSWORD).rc] == [30001, 40007]
    assert site.users()["ann"].old_hash


def test_a_reset_drops_the_old_hash(site, ann):
    key = offered(ann)
    ann.reset_password("a new one", ann.ticket("reset")).ok()
    assert site.users()["ann"].old_hash is None
    assert migrate(ann, PASSWORD, key=key).rc == 30001
    ann.login().ok()


def test_an_hmac_time_account_moves_when_its_app_changes_scheme(make_site):
    site = make_site(Apps="demo")
    site.apply('[apps.was-hmac]\nscheme = "hmac-time"\nmigration = true')
    joy = new_user(site.stack, app="was-hmac")
    assert offered(joy) is None
    assert joy.call("migrate", {**joy.account.named, "sealed": ""}).rc == 40008
    site.apply('[apps.was-hmac]\nscheme = "signed-time"\nmigration = true')
    joy.account.__class__ = type("Moved", (type(joy.account),), {"classic": False})
    assert migrate(joy, site.users()["joy"].verifier).rc == 30001
    migrate(joy, joy.account.password).ok()
    joy.me().ok()
    assert joy.login().rc == 0
    assert offered(joy) is None


def forms(secret):
    raw = secret if isinstance(secret, bytes) else secret.encode()
    encoded = (encode(raw)[:20] for encode in (base64.b64encode, base64.urlsafe_b64encode))
    escaped = json.dumps(raw.decode(errors="replace"))[1:-1].encode()
    return {raw, raw.hex().encode(), escaped, *encoded}


def stored(stack, *, opened):
    found = []
    for table, items in all_items(stack).items():
        for item in items:
            key = Key(Record, table.removesuffix("Table").lower(), item["pk"]["S"])
            found += [repr(item).encode(), item.get("data", {}).get("B", b"")]
            if opened and "data" in item and "sk" not in item:
                found.append(unseal(stack.services.keys, key, item))
    return b"\n".join(found)


@pytest.mark.parametrize("text", [BCRYPT, hashes.md5(PASSWORD)], ids=["bcrypt", "md5"])
def test_neither_the_password_nor_its_hash_is_on_the_wire_in_a_table_or_in_a_log(
    site, log, capsys, monkeypatch, text
):
    is_fast = text != BCRYPT
    secrets = forms(PASSWORD) | forms(bytes.fromhex(text) if is_fast else text[-31:])
    seen, request = [], site.stack.request

    def record(*arguments):
        reply = request(*arguments)
        seen.extend([repr(arguments).encode(), arguments[3], reply.body])
        return reply

    monkeypatch.setattr(site.stack, "request", record)
    shifted = f"{text},bob\njo,{text},j@example.com,{text}\n"
    rows = f"login,hash,email,verified\nann,{text}\nann,{text}\n{shifted}"
    run = site.load(rows, "--hash", "md5(password)")
    assert run.out.count("left out") == 3
    # Even whoever holds the keys finds no fast hash.
    seen += [(run.out + run.err).encode(), stored(site.stack, opened=is_fast)]
    ann = site.device()
    migrate(ann, PASSWORD + "!")
    migrate(ann, PASSWORD).ok()
    ann.login().ok()
    assert '"event":"migrate"' in log.getvalue()
    lines = log.getvalue() + repr(site.audit) + "".join(capsys.readouterr())
    everything = b"\n".join([*seen, lines.encode(), stored(site.stack, opened=True)])
    assert [secret for secret in secrets if secret in everything] == []
