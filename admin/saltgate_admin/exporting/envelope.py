"""An export's lines: a header, the accounts, and an end, encrypted by libsodium's secretstream."""

import base64
from collections.abc import Iterator
from typing import IO, Literal

import msgspec
from nacl import bindings as sodium
from nacl import pwhash, utils
from nacl.exceptions import CryptoError

from saltgate.passwords import encode_password

from ..errors import BadRequest

# A release refuses a later version, of which it would drop parts.
VERSIONS = (1, 2)
MEMORY_KIB, ITERATIONS = 262144, 3
_MOST_MEMORY_KIB, _MOST_ITERATIONS = 1048576, 10


class Encryption(msgspec.Struct, rename="camel", kw_only=True):
    kdf: Literal["argon2id"]
    memory_kib: int
    iterations: int
    salt: bytes
    cipher: Literal["secretstream-xchacha20poly1305"]
    header: bytes


class Header(msgspec.Struct, rename="camel", kw_only=True, omit_defaults=True):
    saltgate_export: int
    # The app that was exported alone, or the stack's only one.
    bundle_id: str | None = None
    encryption: Encryption | None = None


class _End(msgspec.Struct, forbid_unknown_fields=True):
    end: int


class Damaged(Exception):
    """Nothing after this line can be read."""


class Writer:
    def __init__(
        self, file: IO[bytes], version: int, bundle_id: str | None, passphrase: str | None
    ) -> None:
        self._file, self.count = file, 0
        self._state = None
        encryption = None
        if passphrase is not None:
            encryption = Encryption(
                kdf="argon2id",
                memory_kib=MEMORY_KIB,
                iterations=ITERATIONS,
                salt=utils.random(pwhash.argon2id.SALTBYTES),
                cipher="secretstream-xchacha20poly1305",
                header=b"",
            )
            self._state = sodium.crypto_secretstream_xchacha20poly1305_state()
            encryption.header = sodium.crypto_secretstream_xchacha20poly1305_init_push(
                self._state, _key(passphrase, encryption)
            )
        header = Header(saltgate_export=version, bundle_id=bundle_id, encryption=encryption)
        self._header = msgspec.json.encode(header)
        file.write(self._header + b"\n")

    def add(self, account: msgspec.Struct) -> None:
        self._write(account, sodium.crypto_secretstream_xchacha20poly1305_TAG_MESSAGE)
        self.count += 1

    def finish(self) -> None:
        self._write(_End(self.count), sodium.crypto_secretstream_xchacha20poly1305_TAG_FINAL)

    def _write(self, record: msgspec.Struct, tag: int) -> None:
        line = msgspec.json.encode(record)
        if self._state:
            push = sodium.crypto_secretstream_xchacha20poly1305_push
            line = base64.b64encode(push(self._state, line, self._header, tag))
        self._file.write(line + b"\n")


def header_of(first_line: str) -> Header | None:
    """None if the file is no export of ours."""
    if not first_line.lstrip().startswith("{") or '"saltgateExport"' not in first_line:
        return None
    try:
        if msgspec.json.decode(first_line)["saltgateExport"] not in VERSIONS:
            raise BadRequest("A later release of saltgate wrote this export. Upgrade saltgate.")
        return msgspec.json.decode(first_line, type=Header)
    except (msgspec.DecodeError, KeyError, ValueError, RecursionError):
        raise BadRequest("The export's first line is damaged. Export again.") from None


class Reader:
    def __init__(self, first_line: str, header: Header, passphrase: str | None) -> None:
        self._header, self._encryption = first_line.strip().encode(), header.encryption
        self._key = _key(passphrase or "", header.encryption) if header.encryption else b""

    def accounts(self, lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, bytes | Damaged]]:
        """Each account's JSON, by its line. `lines` are those after the header."""
        state = sodium.crypto_secretstream_xchacha20poly1305_state()
        if self._encryption:
            start = sodium.crypto_secretstream_xchacha20poly1305_init_pull
            start(state, self._encryption.header, self._key)
        count, number = 0, 1
        for number, line in lines:
            if not (plain := line.strip().encode(errors="surrogateescape")):
                continue
            if self._encryption:
                try:
                    pull = sodium.crypto_secretstream_xchacha20poly1305_pull
                    plain, _ = pull(state, base64.b64decode(plain), self._header)
                except (CryptoError, ValueError):
                    if count == 0:
                        wrong = "The passphrase is wrong, or the export's start is damaged."
                        raise BadRequest(wrong) from None
                    yield number, Damaged("the export is damaged here, and unreadable after it")
                    return
            if (total := _total(plain)) is not None:
                if total != count:
                    yield number, Damaged(f"the export had {total:,} accounts, not {count:,}")
                elif more := next((n for n, rest in lines if rest.strip()), None):
                    yield more, Damaged("the export has ended. Import each file by itself")
                return
            count += 1
            yield number, plain
        yield number, Damaged("the export is cut off here. Copy it again")


def _total(line: bytes) -> int | None:
    try:
        return msgspec.json.decode(line, type=_End).end
    except (msgspec.DecodeError, ValueError, RecursionError):
        return None


def _key(passphrase: str, costs: Encryption) -> bytes:
    sizes = (len(costs.salt), len(costs.header) or 24)
    affordable = 8 <= costs.memory_kib <= _MOST_MEMORY_KIB
    if not (affordable and 1 <= costs.iterations <= _MOST_ITERATIONS and sizes == (16, 24)):
        raise BadRequest("The export's first line is damaged. Export again.")
    return pwhash.argon2id.kdf(
        32, encode_password(passphrase), costs.salt, costs.iterations, costs.memory_kib * 1024
    )
