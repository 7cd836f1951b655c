"""Authenticator apps' codes (RFC 6238): SHA-1, 6 digits, 30 s."""

import base64
import hmac
import secrets

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP

_STEP_SECONDS = 30


def new_secret() -> str:
    return base64.b32encode(secrets.token_bytes(20)).decode()


def uri(secret: str, issuer: str, account: str) -> str:
    # Apps split the label at its colon.
    label = account.replace(":", " "), issuer.replace(":", " ")
    # The library writes a space in the query as a plus sign, which apps show as it is.
    return _generator(secret).get_provisioning_uri(*label).replace("+", "%20")


def step_of(secret: str, code: str, now: float, *, after: int) -> int | None:
    """The step, later than `after` and within one of now, whose code this is."""
    generator, present = _generator(secret), int(now) // _STEP_SECONDS
    for step in (present + 1, present, present - 1):
        expected = generator.generate(step * _STEP_SECONDS)
        if step > after and hmac.compare_digest(expected, code.encode()):
            return step
    return None


def _generator(secret: str) -> TOTP:
    key = base64.b32decode(secret + "=" * (-len(secret) % 8))
    # Other systems made keys of 80 bits, and imported accounts still have them.
    return TOTP(key, 6, SHA1(), _STEP_SECONDS, enforce_key_length=False)  # noqa: S303
