"""Old systems' hashes, made by passlib or by their published recipes and never by our code."""

import base64
import hashlib
import hmac
import struct
import unicodedata

import bcrypt
from cryptography.hazmat.primitives.ciphers import Cipher, algorithms, modes
from nacl import pwhash
from passlib import hash as passlib

PASSWORD = "cörrect horse, 电池"
SECRET = PASSWORD.encode()
SIGNER_KEY = base64.b64encode(bytes(range(64))).decode()


def b64(raw):
    return base64.b64encode(raw).decode()


def md5(text):
    return hashlib.md5(text.encode()).hexdigest()


def bcrypt_of(secret=SECRET, prefix="2b"):
    # A fixed salt, as the hash ends up in test ids, which must agree among pytest's workers.
    salt = b"$2b$04$saltsaltsaltsaltsaltse"
    return bcrypt.hashpw(secret[:72], salt).decode().replace("$2b$", f"${prefix}$")


def scrypt(salt, length=64):
    return hashlib.scrypt(SECRET, salt=salt, n=16, r=8, p=1, dklen=length)


def firebase(salt):
    """With mem_cost 4, 8 rounds and the separator Bw==."""
    cipher = Cipher(algorithms.AES(scrypt(salt + b"\x07", 32)), modes.CTR(bytes(16)))
    return b64(cipher.encryptor().update(base64.b64decode(SIGNER_KEY)))


def pbkdf2(digest, salt, rounds=10_000, length=None):
    return hashlib.pbkdf2_hmac(digest, SECRET, salt, rounds, length)


def argon2(kind=pwhash.argon2id):
    return kind.str(SECRET, opslimit=3, memlimit=16 * 1024).decode()


def aspnet_3(number, digest):
    head = struct.pack(">BIII", 1, number, 10_000, len(_SALT))
    return b64(head + _SALT + pbkdf2(digest, _SALT, length=32))


def better_auth(secret=SECRET):
    salt = _SALT.hex()
    key = hashlib.scrypt(secret, salt=salt.encode(), n=16384, r=16, p=1, maxmem=1 << 26)
    return f"{salt}:{key.hex()}"


_SALT = bytes(range(240, 256))
BCRYPT = bcrypt_of()
_WORDPRESS = base64.b64encode(hmac.digest(b"wp-sha384", SECRET, "sha384"))
_SALTED_MD5 = b64(hashlib.md5(b"123:" + SECRET).digest())

SELF_DESCRIBING = {
    "bcrypt": BCRYPT,
    "bcrypt of PHP": bcrypt_of(prefix="2y"),
    "bcrypt of Spring": "{bcrypt}" + bcrypt_of(prefix="2a"),
    "argon2id": argon2(),
    "argon2i": argon2(pwhash.argon2i),
    "phpass": passlib.phpass.using(rounds=7).hash(PASSWORD),
    "phpass of phpBB": passlib.phpass.using(rounds=7, ident="H").hash(PASSWORD),
    "WordPress 6.8": "$wp" + bcrypt_of(_WORDPRESS, "2y"),
    "pbkdf2 of passlib": passlib.pbkdf2_sha512.using(rounds=10_000).hash(PASSWORD),
    "pbkdf2 with few rounds": passlib.pbkdf2_sha1.using(rounds=1000).hash(PASSWORD),
    "pbkdf2 of Werkzeug": f"pbkdf2:sha256:10000$NaCl${pbkdf2('sha256', b'NaCl').hex()}",
    "scrypt of passlib": passlib.scrypt.using(rounds=4).hash(PASSWORD),
    "scrypt of Werkzeug": f"scrypt:16:8:1$NaCl${scrypt(b'NaCl').hex()}",
    "Firebase in Supabase": f"$fbscrypt$v=1,n=4,r=8,p=1,ss=Bw==,sk={SIGNER_KEY}"
    f"${b64(b'NaCl')}${firebase(b'NaCl')}",
    "md5 of Kratos": f"$md5$pf={b64(b'{SALT}:{PASSWORD}')}${b64(b'123')}${_SALTED_MD5}",
    "ASP.NET Identity 2, with few rounds": b64(b"\0" + _SALT + pbkdf2("sha1", _SALT, 1000, 32)),
    "ASP.NET Identity 3": aspnet_3(1, "sha256"),
    "ASP.NET Identity 3 since .NET 7": aspnet_3(2, "sha512"),
    "Better Auth": better_auth(unicodedata.normalize("NFKC", PASSWORD).encode()),
    "md5 of Joomla": f"{md5(PASSWORD + 'Salt' * 8)}:{'Salt' * 8}",
    "md5 of Spring": "{MD5}{NaCl=}" + md5(PASSWORD + "{NaCl=}"),
    "argon2 of Spring": "{argon2@SpringSecurity_v5_8}" + argon2(),
    "LDAP's SSHA": passlib.ldap_salted_sha1.hash(PASSWORD),
    "LDAP's SSHA512": passlib.ldap_salted_sha512.hash(PASSWORD),
    "LDAP's SMD5": passlib.ldap_salted_md5.hash(PASSWORD),
    "LDAP's SHA": passlib.ldap_sha1.hash(PASSWORD),
    "LDAP's CRYPT": "{CRYPT}" + passlib.sha512_crypt.using(rounds=1000).hash(PASSWORD),
    "Unix $6$": passlib.sha512_crypt.using(rounds=5000).hash(PASSWORD),
    "Unix $5$": passlib.sha256_crypt.using(rounds=1234).hash(PASSWORD),
    "Unix $1$": passlib.md5_crypt.hash(PASSWORD),
    "md5 of Apache": passlib.apr_md5_crypt.hash(PASSWORD),
    "Django pbkdf2_sha256": passlib.django_pbkdf2_sha256.using(rounds=10_000).hash(PASSWORD),
    "Django pbkdf2_sha1": passlib.django_pbkdf2_sha1.using(rounds=10_000).hash(PASSWORD),
    "Django argon2": "argon2" + argon2(),
    "Django bcrypt": "bcrypt$" + bcrypt_of(),
    "Django bcrypt_sha256": "bcrypt_sha256$"
    + bcrypt_of(hashlib.sha256(SECRET).hexdigest().encode()),
    "Django scrypt": f"scrypt$16$NaCl$8$1${b64(scrypt(b'NaCl'))}",
    "Django md5": passlib.django_salted_md5.hash(PASSWORD),
    "Django sha1": passlib.django_salted_sha1.hash(PASSWORD),
}

# With their passwords: hashcat's example for Drupal 7, and two from Spring Security's reference.
PUBLISHED = {
    "$S$C33783772bRXEx1aCsvY.dqgaaSu76XmVlKrW9Qu8IQlvxHlmzLf": "hashcat",
    "{pbkdf2}5d923b44a6d129f3ddf3e3c8d29412723dcbde72445e8ef6bf3b508fbf17fa4ed4d6b99ca763d8dc": (
        "password"
    ),
    "{scrypt}$e0801$8bWJaSu2IKSn9Z9kM+TPXfOc/9bdYSrN1oD9qfVThWEwdRTnO7re7Ei+fUZRJ68k9lTyuTeUp4of4g"
    "24hHnazw==$OAOec05+bXxvuu/1qZ6NUR+xQYvYv7BeL1QxwRpY5Pc=": "password",
}
