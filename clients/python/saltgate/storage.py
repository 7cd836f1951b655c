"""Places to keep a device's secrets. None of them writes plain text to a disk."""

import json
import os
import secrets
import tempfile
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import filelock
import platformdirs
from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM

from .errors import StorageError
from .keys import stretch
from .passwords import Cost

if TYPE_CHECKING:
    from keyring.backend import KeyringBackend

_FILE_FORMAT = 1
_FILE_COST = Cost(memory_kib=65_536, iterations=3)  # Part of format 1.
_LOCK_WAIT_SECONDS = 120  # Longer than a holder can wait for a refresh's reply.
_ALTERNATIVE = (
    "To keep this device's secrets in an encrypted file instead, "
    "set SALTGATE_PASSPHRASE to a passphrase of your choice."
)


class Damaged(StorageError):
    """The storage works, but what a name holds is no record."""


class Storage(Protocol):
    """Named texts that must stay secret. A name is hex digits and tells nothing of an account."""

    def read(self, name: str) -> str | None:
        """The text last written under the name, or None."""

    def write(self, name: str, text: str) -> None:
        """Replace the text, all or nothing. Called only while its record's `lock` is held."""

    def lock(self, name: str) -> AbstractContextManager[object]:
        """Exclude every other thread and process that shares this storage."""


def default_storage() -> Storage:
    """The keyring, unless the user has asked for a file by setting a passphrase."""
    if passphrase := os.environ.get("SALTGATE_PASSPHRASE"):
        directory = os.environ.get("SALTGATE_STORAGE_DIR") or _own_directory()
        return EncryptedFileStorage(directory, passphrase)
    return KeyringStorage()


class MemoryStorage:
    """Forgets everything when the process ends, so each one is a new device."""

    def __init__(self) -> None:
        self._texts: dict[str, str] = {}
        self._lock = threading.RLock()

    def read(self, name: str) -> str | None:
        """The text last written under the name, or None."""
        return self._texts.get(name)

    def write(self, name: str, text: str) -> None:
        """Replace the text, all or nothing."""
        self._texts[name] = text

    def lock(self, name: str) -> AbstractContextManager[object]:
        """Exclude everyone else who shares this storage."""
        return self._lock


class KeyringStorage:
    """The system's keyring: Keychain, Credential Manager, Secret Service or KWallet.

    Raises:
        StorageError: There is no keyring that encrypts, or it is locked.
    """

    def __init__(self) -> None:
        with _keyring_errors():
            backend = _safe_backend()
        if backend is None:
            raise StorageError(f"This system has no keyring that encrypts. {_ALTERNATIVE}")
        self._backend = backend

    # Each entry is a service of its own, as Windows holds only one user for a service.
    def read(self, name: str) -> str | None:
        """The text last written under the name, or None."""
        with _keyring_errors():
            return self._backend.get_password(f"saltgate-{name}", "saltgate")

    def write(self, name: str, text: str) -> None:
        """Replace the text, all or nothing."""
        with _keyring_errors():
            self._backend.set_password(f"saltgate-{name}", "saltgate", text)

    def lock(self, name: str) -> AbstractContextManager[object]:
        """Exclude everyone else who shares this storage."""
        return _file_lock(_own_directory(), name)


def _safe_backend() -> "KeyringBackend | None":
    import keyring
    from keyring.backends.chainer import ChainerBackend

    chosen = keyring.get_keyring()
    # A chain is opened up, or it would pass our secrets on to whichever member takes them.
    candidates = chosen.backends if isinstance(chosen, ChainerBackend) else [chosen]
    return next(filter(_is_safe, candidates), None)


def _is_safe(backend: "KeyringBackend") -> bool:
    # Below priority 1 is what keyring itself does not recommend: null, fail and plain text.
    plain = any("plaintext" in kind.__name__.lower() for kind in type(backend).__mro__)
    return backend.priority >= 1 and not plain


@contextmanager
def _keyring_errors() -> Iterator[None]:
    try:
        yield
    except Exception as error:  # Backends let their platform's own errors through.
        cause = f"{type(error).__name__}: {error}"
        raise StorageError(f"The keyring failed ({cause}). Unlock it. {_ALTERNATIVE}") from error


class EncryptedFileStorage:
    """Files in a directory, under AES-256-GCM with a key that Argon2id makes from a passphrase.

    Args:
        directory: Where the files go. It is made if need be, for its owner alone.
        passphrase: Any text but the empty one.

    Raises:
        StorageError: The passphrase is empty or wrong, or a file cannot be read or written.
    """

    def __init__(self, directory: str | os.PathLike[str], passphrase: str) -> None:
        if not passphrase:
            raise StorageError("The storage's passphrase is empty.")
        self._directory = Path(directory).expanduser().absolute()
        self._passphrase = unicodedata.normalize("NFC", passphrase).encode(errors="surrogatepass")
        self._ciphers: dict[bytes, AESGCM] = {}

    def read(self, name: str) -> str | None:
        """The text last written under the name, or None."""
        path = self._path(name)
        try:
            file = json.loads(path.read_bytes())
            if file["format"] != _FILE_FORMAT:
                raise StorageError(
                    f"{path} has format {file['format']!r}, which this release cannot read: "
                    "upgrade saltgate."
                )
            salt, nonce, sealed = (bytes.fromhex(file[part]) for part in ("salt", "nonce", "data"))
            return self._cipher(salt).decrypt(nonce, sealed, name.encode()).decode()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise StorageError(f"Cannot read {path}: {error.strerror}.") from error
        except InvalidTag:
            raise StorageError(f"The passphrase does not open {path}.") from None
        except (ValueError, LookupError, TypeError, RecursionError):
            raise Damaged(f"{path} is damaged.") from None

    def write(self, name: str, text: str) -> None:
        """Replace the text, all or nothing."""
        # A salt that is already in use saves running Argon2id again.
        salt = next(iter(self._ciphers), None) or secrets.token_bytes(16)
        nonce = secrets.token_bytes(12)
        sealed = self._cipher(salt).encrypt(nonce, text.encode(), name.encode())
        file = {"format": _FILE_FORMAT, "salt": salt.hex(), "nonce": nonce.hex()}
        try:
            _replace(self._path(name), json.dumps({**file, "data": sealed.hex()}) + "\n")
        except OSError as error:
            raise StorageError(f"Cannot write {self._path(name)}: {error.strerror}.") from error

    def lock(self, name: str) -> AbstractContextManager[object]:
        """Exclude everyone else who shares this storage."""
        return _file_lock(self._directory, name)

    def _path(self, name: str) -> Path:
        return self._directory / f"{name}.json"

    def _cipher(self, salt: bytes) -> AESGCM:
        if salt not in self._ciphers:
            self._ciphers[salt] = AESGCM(stretch(self._passphrase, salt, _FILE_COST))
        return self._ciphers[salt]


def _replace(path: Path, text: str) -> None:
    """Write a file that only its owner can read, so that a crash leaves the old one whole."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, suffix=".tmp")
    try:
        with open(descriptor, "w", encoding="ascii") as file:
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _own_directory() -> Path:
    return platformdirs.user_data_path("saltgate", appauthor=False) / "client"


@contextmanager
def _file_lock(directory: Path, name: str) -> Iterator[None]:
    with ExitStack() as held:
        try:
            directory.mkdir(mode=0o700, parents=True, exist_ok=True)
            path = directory / f"{name}.lock"
            held.enter_context(filelock.FileLock(path, timeout=_LOCK_WAIT_SECONDS, mode=0o600))
        except filelock.Timeout:
            raise StorageError("Another process keeps saltgate's storage locked.") from None
        except OSError as error:
            raise StorageError(f"Cannot use {directory}: {error.strerror}.") from error
        yield
