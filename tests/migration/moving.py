"""/migrate spoken by hand: the JWE follows RFC 7516 and RFC 7518, with no JOSE library."""

import base64
import json
import secrets
import unicodedata

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from cryptography.hazmat.primitives.kdf.concatkdf import ConcatKDFHash

from saltgate import Cost
from saltgate.keys import stretch
from tests.support.wire import BASE, Key, b64, present

CHEAP = {"memoryKib": 19_456, "iterations": 2}


def seal(jwk, claims, **header):
    x, y = (int.from_bytes(base64.urlsafe_b64decode(jwk[name] + "=")) for name in "xy")
    ours = Key("ES256")
    theirs = ec.EllipticCurvePublicNumbers(x, y, ec.SECP256R1()).public_key()
    cipher = header.get("enc", "A256GCM")
    bits = int(cipher[1:4])
    context = (7).to_bytes(4) + cipher.encode() + bytes(8) + bits.to_bytes(4)
    key = ConcatKDFHash(hashes.SHA256(), bits // 8, context).derive(
        ours.private.exchange(ec.ECDH(), theirs)
    )
    usual = {"alg": "ECDH-ES", "enc": "A256GCM", "kid": jwk["kid"], "epk": ours.jwk}
    protected, nonce = b64(json.dumps(present(usual | header)).encode()), secrets.token_bytes(12)
    sealed = AESGCM(key).encrypt(nonce, json.dumps(claims).encode(), protected.encode())
    return f"{protected}..{b64(nonce)}.{b64(sealed[:-16])}.{b64(sealed[-16:])}"


def true_key(password):
    """The claims of the key that a real client derives. The others here are of no password."""
    salt, secret = secrets.token_bytes(16), unicodedata.normalize("NFC", password).encode()
    key = Key(seed=stretch(secret, salt, Cost(19_456, 2)))
    return key, {"salt": salt.hex(), "publicKey": key.jwk["x"], "kdf": CHEAP}


def prepare(device, typed, ticket=None, key=None, header=None, **claims):
    key = key or device.get_salt(**present({"ticket": ticket})).ok()["migrationKey"]
    usual = {
        "password": typed,
        **device.account.credential(typed),
        "htu": f"{BASE}/migrate",
        "iat": device.now(),
        "jti": secrets.token_urlsafe(16),
        "jkt": device.id,
    }
    sealed = seal(key, present(usual | claims), **(header or {}))
    body = {**device.account.named, "sealed": sealed, "ticket": ticket}
    return device.prepare("migrate", present(body))


def migrate(device, typed, key_of=None, **options):
    """After a success, `device.login()` uses the new credential."""
    key, claims = true_key(key_of or typed)
    answer = prepare(device, typed, **claims | options).send()
    if answer.rc == 0:
        usual, ours = device.account.key, (typed, claims["salt"])
        device.account.key = lambda password=None, salt=None: (
            key
            if (password or device.account.password, salt or device.account.salt) == ours
            else usual(password, salt)
        )
        device.account.password, device.account.salt = typed, answer.data["salt"]
    return answer
