"""Old systems' hashes, made by passlib or by their published recipes and never by our code."""

import base64
import hashlib
import hmac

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
