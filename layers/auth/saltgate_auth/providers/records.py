"""What the Transient table holds between the steps. Each lies under the digest of its secret."""

import hashlib
import secrets
from typing import Literal

from ..call import Call
from ..constants import HOUR, MINUTE
from ..store.items import Key, R, Record, Stored
from ..store.links import Identity
from ..store.transient import TABLE

Purpose = Literal["login", "link", "confirm"]

START_SECONDS = 10 * MINUTE
# Before a link is added, the user may yet have to type the password.
RESULT_SECONDS = {"login": MINUTE, "confirm": MINUTE, "link": 5 * MINUTE}


class Use(Stored, kw_only=True):
    """Who started a login at a provider, and what for."""

    bundle_id: str
    provider: str
    purpose: Purpose
    device_id: str | None
    session_id: str


class Trip(Record, kw_only=True):
    """A browser's visit to a provider. It is kept past its end, to send a latecomer back."""

    use: Use
    ends: int
    return_to: str
    redirect_uri: str
    client_id: str
    nonce: str
    verifier: str


class Result(Record, kw_only=True):
    use: Use
    identity: Identity


class Nonce(Record, kw_only=True):
    use: Use


def new_secret() -> str:
    """In hex, as WeChat takes only letters and digits in `state`."""
    return secrets.token_hex(32)


def hashed(nonce: str) -> str:
    """As phones' libraries often put a nonce into an ID token."""
    return hashlib.sha256(nonce.encode()).hexdigest()


def trip_key(call: Call, state: str) -> Key[Trip]:
    return Key(Trip, TABLE, call.keys.digest("provider state", state), "provider")


def result_key(call: Call, result: str) -> Key[Result]:
    return Key(Result, TABLE, call.keys.digest("provider result", result), "provider")


def nonce_key(call: Call, hashed_nonce: str) -> Key[Nonce]:
    return Key(Nonce, TABLE, call.keys.digest("provider nonce", hashed_nonce), "provider")


def code_key(call: Call, code: str) -> Key[Record]:
    return Key(Record, TABLE, call.keys.digest("provider code", code), "provider")


def use_up(call: Call, key: Key[R], record: R) -> None:
    """Expired on any container's clock, it is as good as gone, with no right to delete needed."""
    record.expires = int(call.now) - HOUR
    call.tx.put(key, record)
