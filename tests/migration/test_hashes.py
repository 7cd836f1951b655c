"""Each kind of old hash, from its text to the check of a password."""

import base64
import hashlib
import hmac
import json

import pytest
from msgspec.structs import replace
from passlib import hash as passlib

from saltgate_admin.errors import BadRequest
from saltgate_admin.importing import passwords
from saltgate_admin.importing.passwords import BareHashes
from saltgate_admin.importing.problems import BadRow
from saltgate_admin.importing.sources.person import Person
from saltgate_auth.migration import hashing, old_hashes
from tests.migration import hashes
from tests.migration.hashes import BCRYPT, PASSWORD, SECRET, b64, md5


def read(text, recipe=None, salt="", encoding="text"):
    bare = BareHashes.of(recipe, None, encoding)
    return passwords.old_hash_of(Person(hash=text, salt=salt), bare)


def stored(old):
    kept = passwords.wrapped(old) if old.is_fast else old
    return old_hashes.load(json.loads(json.dumps(kept.stored())))


@pytest.mark.parametrize("kind", hashes.SELF_DESCRIBING)
def test_only_the_password_matches(kind):
    text = hashes.SELF_DESCRIBING[kind]
    old = stored(read(text))
    assert hashing.matches(old, PASSWORD)
    assert not hashing.matches(old, PASSWORD[:-1])
    assert not hashing.matches(old, text)
    fast = ("phpass", "md5", "few", " sha1", "Unix", "LDAP")
    assert bool(old.wrap) == any(word in kind for word in fast)


@pytest.mark.parametrize("text", hashes.PUBLISHED)
def test_a_published_example_matches(text):
    old = stored(read(text))
    assert hashing.matches(old, hashes.PUBLISHED[text])
    assert not hashing.matches(old, "another")


def test_drupals_second_hash_of_an_md5():
    text = "U" + passlib.phpass.using(rounds=7).hash(md5(PASSWORD))
    assert [hashing.matches(read(text), one) for one in (PASSWORD, md5(PASSWORD))] == [True, False]


def test_a_salt_after_the_digest_goes_into_the_given_recipe():
    for salt in ("a$", "s" * 32):
        text = f"{md5(salt + PASSWORD)}:{salt}"
        assert hashing.matches(read(text, "md5(salt+password)"), PASSWORD)


def test_better_auth_hashes_the_compatible_form():
    assert hashing.matches(read(hashes.better_auth(b"fi 1")), "ﬁ ①")


@pytest.mark.parametrize("typed", ["owl's maps 42", 'a "b" c', "C:\\maps", " owl's "])
def test_wordpress_hashed_a_password_with_backslashes(rows, typed):
    slashed = typed.strip().replace("\\", "\\\\").replace("'", "\\'").replace('"', '\\"')
    signed = base64.b64encode(hmac.digest(b"wp-sha384", slashed.encode(), "sha384"))
    for text in (
        passlib.phpass.using(rounds=7).hash(slashed),
        passlib.phpass.using(rounds=7).hash(typed),
        "$wp" + hashes.bcrypt_of(signed, "2y"),
        hashes.bcrypt_of(slashed.encode(), "2y"),
        md5(slashed),
    ):
        ((_, person),) = rows(f"user_login,user_pass\nowl,{text}\n")
        old = stored(passwords.old_hash_of(person, BareHashes.of("md5", None, "text")))
        assert [hashing.matches(old, one) for one in (typed, typed + "x")] == [True, False]
    assert not hashing.matches(read(hashes.bcrypt_of(slashed.encode())), typed)


@pytest.mark.parametrize(
    ("recipe", "text"),
    [
        ("md5", md5(PASSWORD).upper()),
        ("md5(salt+password)", md5(f" s {PASSWORD}")),
        ("MD5( MD5($password) . $salt )", md5(f"{md5(PASSWORD)} s ")),
        ("sha-256('A.b-$' + password)", b64(hashlib.sha256(b"A.b-$" + SECRET).digest())),
        ("hmac-sha1(salt,password)", hmac.digest(b" s ", SECRET, "sha1").hex()),
        ("pbkdf2-sha256(password, salt, 100)", hashes.pbkdf2("sha256", b" s ", 100).hex()),
    ],
)
def test_a_recipe_is_wrapped_and_its_hash_is_no_password(recipe, text):
    bare = read(text, recipe, " s ")
    old = stored(bare)
    assert old.wrap
    assert old.value != bare.value
    assert hashing.matches(old, PASSWORD)
    assert not hashing.matches(old, text)


def test_a_salt_that_the_old_system_decoded():
    text = hashlib.sha1(b"\xff\x00" + SECRET).hexdigest()
    for salt, encoding in (("ff00", "hex"), ("/wA=", "base64")):
        assert hashing.matches(read(text, "sha1(salt+password)", salt, encoding), PASSWORD)


def test_bcrypt_cuts_a_long_password_as_the_old_system_did():
    long = "é" * 50
    assert hashing.matches(read(hashes.bcrypt_of(long.encode())), long)


def test_bcrypt_with_spare_bits_in_its_salt():
    spare = BCRYPT[:28] + chr(ord(BCRYPT[28]) + 1) + BCRYPT[29:]
    assert hashing.matches(read(spare), PASSWORD)


def test_wordpress_trims_the_password():
    assert hashing.matches(read(hashes.SELF_DESCRIBING["WordPress 6.8"]), f" {PASSWORD}\n")


@pytest.mark.parametrize("text", ["", "!", "!unusableDjangoPassword", "*"])
def test_no_password(text):
    assert read(text) is None


SALT, VALUE = "c2FsdHNhbHRzYWx0", "A" * 43


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BCRYPT.replace("$04$", "$16$"), "its cost must be 4 to 15"),
        (f"$argon2id$v=19$m=1048576,t=1,p=1${SALT}${VALUE}", "memory"),
        (f"$argon2id$v=19$m=262144,t=9,p=1${SALT}${VALUE}", "passes"),
        (f"$argon2id$v=19$m=1024,t=1,p=65${SALT}${VALUE}", "lanes"),
        (f"$argon2i$v=16$m=64,t=1,p=1${SALT}${VALUE}", "version"),
        (f"pbkdf2_sha256$5000001$salt${VALUE}=", "iterations"),
        (f"pbkdf2_sha1$3000000$salt${VALUE}=", "iterations"),
        (f"$scrypt$ln=20,r=8,p=1${SALT}${VALUE}", "memory"),
        (f"$scrypt$ln=17,r=8,p=9${SALT}${VALUE}", "its p"),
        (f"$scrypt$ln=16,r=1,p=1${SALT}${VALUE}", "log N"),
        ("$P$S" + "a" * 30, "cost"),
        ("pbkdf2_sha256$10000$salt$AAAA", "too short"),
        (BCRYPT[:50], "cut off"),
        ("$y$j9T$salt$" + "a" * 43, "cannot check.*--map hash="),
        ("{noop}open sesame", "cannot check.*--map hash="),
        ("correct horse", "no hash that saltgate knows.*--map hash="),
        ('{"key_id":"k","alg":"aes-gcm-hkdf","data":"c2VjcmV0"}', "encrypted.*--map hash="),
        ("$6$rounds=700001$salt$" + "a" * 86, "its rounds"),
        ("$6$salt$" + "a" * 80, "cut off"),
        ("$S$S" + "a" * 51, "cost"),
        (hashes.aspnet_3(1, "sha256")[:64], "cut off"),
        (md5("x") + ":ab", "--hash"),
        (md5("x"), "--hash"),
        ("1.23457E+31", "spreadsheet"),
    ],
)
def test_a_hash_that_could_not_be_checked_is_refused_unquoted(text, cause):
    with pytest.raises(BadRow, match=cause) as refusal:
        read(text)
    assert text[-8:] not in str(refusal.value)


def test_a_recipe_refuses_another_digest_and_a_missing_salt():
    with pytest.raises(BadRow, match="40 hex digits"):
        read(md5("x"), "sha1(password)")
    with pytest.raises(BadRow, match="needs a salt"):
        read(md5("x"), "md5(salt+password)")


@pytest.mark.parametrize(
    "recipe",
    ["password", "md5(password)+salt", "md5(salt)", "md5(password", "crc32(password)", "md5(x)"],
)
def test_a_recipe_must_be_a_hash_of_the_password(recipe):
    with pytest.raises(BadRequest, match="--hash"):
        BareHashes.of(recipe, None, "text")


def test_a_recipe_past_the_limit_is_refused():
    with pytest.raises(BadRequest, match="at most 300"):
        BareHashes.of(f"md5(password+'{'x' * 300}')", None, "text")


@pytest.mark.parametrize("recipe", [None, "md5(password)"])
def test_a_salt_that_would_be_ignored_is_refused(recipe):
    with pytest.raises(BadRequest, match="--salt goes with"):
        BareHashes.of(recipe, "pepper", "text")


def test_padding_and_trimming_open_no_hash_of_the_empty_password():
    wordpress = base64.b64encode(hmac.digest(b"wp-sha384", b"", "sha384"))
    for text, typed in [
        (passlib.pbkdf2_sha256.using(rounds=10_000).hash(""), "\0"),
        (passlib.scrypt.using(rounds=4).hash(""), "\0\0"),
        (hashes.bcrypt_of(b""), "\0"),
        ("$wp" + hashes.bcrypt_of(wordpress, "2y"), " "),
        (hashes.SELF_DESCRIBING["pbkdf2 of Werkzeug"], PASSWORD + "\0"),
    ]:
        assert not hashing.matches(read(text), typed), text


@pytest.mark.parametrize("recipe", ["password", "md5(salt)", "password + salt", "md5", ""])
def test_a_stored_hash_with_no_true_recipe_is_refused_and_opens_nothing(recipe):
    old = replace(read(md5(PASSWORD), "md5"), recipe=recipe)
    assert "recipe" in old_hashes.why_uncheckable(old)
    assert not hashing.matches(old, md5(PASSWORD))


def test_a_stored_hash_with_a_damaged_part_is_refused():
    wrapped = stored(read(hashes.SELF_DESCRIBING["phpass"]))
    for old, cause in [
        (replace(read(BCRYPT), recipe="'always the same'"), "recipe"),
        (replace(read(BCRYPT), salt=b"short"), "salt"),
        (replace(wrapped, salt=b"\xff"), "salt"),
        (replace(wrapped, wrap=replace(wrapped.wrap, memory_kib=2**30)), "memory"),
    ]:
        assert cause in old_hashes.why_uncheckable(old)


def test_a_recipes_own_text_is_not_printed():
    assert passwords.label(read(md5("x"), "md5('the pepper' + password)")) == "md5(…+password)"
