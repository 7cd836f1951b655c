"""Access and refresh tokens.

A token names its account, its session and its generation, holds 256 secret bits, and ends in a
MAC. The MAC shows that we once issued it, which tells a replaced token from a made-up one.
Granting anything takes the digest in the session, so tables and keys together make no token.
"""

import hmac
import struct

import msgspec

from .encoding import digest, from_base64url, to_base64url
from .keys import Keys

ACCESS, REFRESH = "sga_", "sgr_"
# An OpenID Connect client's. The kind is under the MAC, so no release takes one at /refresh.
CLIENT_REFRESH = "sgc_"
SECRET_BYTES = 32

_BODY = struct.Struct(f">16s16sI{SECRET_BYTES}s")
_MAC_BYTES = 16


class Token(msgspec.Struct, frozen=True):
    text: str
    account_key: str
    session_id: str
    generation: int

    def matches(self, stored_digest: str) -> bool:
        return hmac.compare_digest(digest(self.text), stored_digest)


def make(
    keys: Keys, kind: str, account_key: str, session_id: str, generation: int, seed: bytes
) -> str:
    secret = hmac.digest(seed, kind.encode(), "sha256")
    body = _BODY.pack(bytes.fromhex(account_key), bytes.fromhex(session_id), generation, secret)
    return kind + to_base64url(body + _mac(keys, kind, body))


def next_seed(refresh_token: str, nonce: str) -> bytes:
    """Only the holder of the replaced token can turn the session's nonce into the new pair."""
    return hmac.digest(refresh_token.encode(), nonce.encode(), "sha256")


def read(keys: Keys, kind: str, text: str) -> Token | None:
    """The token, if this stack issued it at some time."""
    raw = from_base64url(text[len(kind) :], _BODY.size + _MAC_BYTES)
    if raw is None or not text.startswith(kind):
        return None
    body, mac = raw[: _BODY.size], raw[_BODY.size :]
    if not hmac.compare_digest(mac, _mac(keys, kind, body)):
        return None
    account_key, session_id, generation, _ = _BODY.unpack(body)
    return Token(text, account_key.hex(), session_id.hex(), generation)


def _mac(keys: Keys, kind: str, body: bytes) -> bytes:
    return bytes.fromhex(keys.digest("token", kind, body.hex()))
