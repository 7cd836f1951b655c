"""Second factors in software: a passkey, an authenticator app, and a device's requests with them.

They follow WebAuthn and RFC 6238, and share no code with the layer or its libraries.
"""

import base64
import hashlib
import hmac
import json
import secrets

from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, ed25519, padding, rsa

from tests.support.wire import b64, present

ORIGIN = "http://localhost"
PRESENT, VERIFIED, BACKUP_ELIGIBLE, BACKED_UP, HAS_CREDENTIAL = 0x01, 0x04, 0x08, 0x10, 0x40
ES256, EDDSA, RS256 = -7, -8, -257
STEP = 30


class Passkey:
    """One discoverable credential. Keywords of `create` and `get` falsify a part of the answer."""

    def __init__(self, algorithm=ES256, origin=ORIGIN):
        self.algorithm, self.origin = algorithm, origin
        self.id, self.user_handle, self.count = secrets.token_bytes(32), None, 0
        self.private = {
            ES256: lambda: ec.generate_private_key(ec.SECP256R1()),
            EDDSA: ed25519.Ed25519PrivateKey.generate,
            RS256: lambda: rsa.generate_private_key(65537, 2048),
        }[algorithm]()

    def create(self, options, *, flags=PRESENT | VERIFIED, rp_id=None, key=None, **client_data):
        self.user_handle = options["user"]["id"]
        data = self._authenticator_data(rp_id or options["rp"]["id"], flags | HAS_CREDENTIAL)
        data += bytes(16) + len(self.id).to_bytes(2) + self.id + _cbor(key or self.public_key())
        attestation = _cbor({"fmt": "none", "attStmt": {}, "authData": data})
        client = self._client_data("webauthn.create", options, client_data)
        return self._answer(client, attestationObject=b64(attestation), transports=["internal"])

    def get(self, options, *, flags=PRESENT | VERIFIED, rp_id=None, **client_data):
        data = self._authenticator_data(rp_id or options["rpId"], flags)
        client = self._client_data("webauthn.get", options, client_data)
        signature = b64(self._sign(data + hashlib.sha256(client).digest()))
        return self._answer(
            client, authenticatorData=b64(data), signature=signature, userHandle=self.user_handle
        )

    def public_key(self):
        """As a COSE key."""
        public = self.private.public_key()
        if self.algorithm == EDDSA:
            return {1: 1, 3: EDDSA, -1: 6, -2: public.public_bytes_raw()}
        numbers = public.public_numbers()
        if self.algorithm == RS256:
            return {1: 3, 3: RS256, -1: numbers.n.to_bytes(256), -2: numbers.e.to_bytes(3)}
        return {1: 2, 3: ES256, -1: 1, -2: numbers.x.to_bytes(32), -3: numbers.y.to_bytes(32)}

    def _sign(self, message):
        how = {
            ES256: [ec.ECDSA(hashes.SHA256())],
            EDDSA: [],
            RS256: [padding.PKCS1v15(), hashes.SHA256()],
        }
        return self.private.sign(message, *how[self.algorithm])

    def _authenticator_data(self, rp_id, flags):
        return hashlib.sha256(rp_id.encode()).digest() + bytes([flags]) + self.count.to_bytes(4)

    def _client_data(self, kind, options, changes):
        usual = {"type": kind, "challenge": options["challenge"], "origin": self.origin}
        return json.dumps(usual | {"crossOrigin": False} | changes).encode()

    def _answer(self, client_data, **response):
        return {
            "id": b64(self.id),
            "rawId": b64(self.id),
            "type": "public-key",
            "response": present({"clientDataJSON": b64(client_data), **response}),
            "clientExtensionResults": {},
        }


def _cbor(value):
    """Only what an attestation object holds, so that the layer's decoder is not its own witness."""

    def head(major, number):
        if number < 24:
            return bytes([major << 5 | number])
        size = 1 if number < 256 else 2
        return bytes([major << 5 | 23 + size]) + number.to_bytes(size)

    match value:
        case int():
            return head(0, value) if value >= 0 else head(1, -1 - value)
        case bytes():
            return head(2, len(value)) + value
        case str():
            return head(3, len(value)) + value.encode()
    return head(5, len(value)) + b"".join(_cbor(key) + _cbor(value[key]) for key in value)


def totp(secret, moment):
    key = base64.b32decode(secret + "=" * (-len(secret) % 8))
    digest = hmac.digest(key, (int(moment) // STEP).to_bytes(8), "sha1")
    number = int.from_bytes(digest[digest[-1] & 15 :][:4]) & 0x7FFFFFFF
    return f"{number % 10**6:06}"


class AuthenticatorApp:
    def __init__(self, secret, clock):
        self.secret, self.clock = secret, clock

    def code(self, steps=0):
        return totp(self.secret, self.clock.now() + steps * STEP)

    def next_code(self):
        """One that has not been used: time goes on by a step."""
        self.clock.advance(STEP)
        return self.code()

    def wrong_code(self):
        right = {self.code(steps) for steps in (-1, 0, 1)}
        return min({digit * 6 for digit in "0123"} - right)


def start_totp(device):
    secret = device.with_token("startTotp").ok()["secret"]
    return AuthenticatorApp(secret, device.stack.services.clock)


def set_totp(device):
    """The account's new authenticator app, with its `factor_id` and `recovery_codes`."""
    app = start_totp(device)
    data = device.with_password("setTotp", code=app.code()).ok()
    app.factor_id, app.recovery_codes = data["factorId"], data["recoveryCodes"]
    return app


def verify_totp(device, code, purpose="device"):
    fields = {"purpose": purpose, "method": "totp", "code": code}
    return device.call("verifyCode", device.account.named | fields)


def totp_login(device, app):
    return device.logged_in(ticket=verify_totp(device, app.next_code()).ok()["ticket"])


def passkey_options(device, purpose):
    if purpose == "login":
        answer = device.call("passkeyOptions", {"purpose": purpose, "bundleId": device.account.app})
    else:
        answer = device.with_token("passkeyOptions", {"purpose": purpose})
    return answer.ok()["options"]


def add_passkey(device, passkey=None, **fields):
    """The account's new passkey, with its `factor_id` and any `recovery_codes`."""
    passkey = passkey or Passkey()
    answer = passkey.create(passkey_options(device, "register"))
    data = device.with_password("addPasskey", passkey=answer, **fields).ok()
    passkey.factor_id, passkey.recovery_codes = data["factorId"], data.get("recoveryCodes")
    return passkey


def log_in_with(device, passkey_answer, **fields):
    answer = device.call(
        "login", {"bundleId": device.account.app, "passkey": passkey_answer} | fields
    )
    if answer.rc == 0:
        device.session = answer.data
    return answer


def passkey_login(device, passkey, **falsified):
    return log_in_with(device, passkey.get(passkey_options(device, "login"), **falsified))


def with_passkey(device, passkey, route, **fields):
    """A request that shows the passkey in place of the password proof."""
    answer = passkey.get(passkey_options(device, "confirm"))
    return device.with_token(route, fields | {"passkey": answer})


REMOVAL = "removeFactor"


def remove(device, factor_id, password=None):
    return device.with_password(REMOVAL, password, factorId=factor_id)


def remove_through(client, password, factor_id):
    """The same with the Python client."""
    client.remove_factor(password, factor_id)


def factors(device):
    return device.with_token("factors").ok()["factors"]
