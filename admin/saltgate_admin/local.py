"""The data folder of `saltgate serve`, whose server may or may not be running."""

import getpass
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from saltgate_auth.clock import Clock

from .errors import BadRequest
from .target import Target, WriteLine

AUDIT_FILE = "admin-audit.jsonl"
_SERVER_LOCK = "server.lock"
_URL = "http://localhost:8080"


@contextmanager
def open_folder(folder: Path, clock: Clock) -> Iterator[Target]:
    try:
        from saltgate_local.errors import SetupError
        from saltgate_local.stack import Stack
    except ModuleNotFoundError as error:
        raise BadRequest(
            f"--data needs the `local` extra ({error.name} is missing). "
            'In a checkout of saltgate, run: pip install ".[local]"'
        ) from None
    try:
        stack = Stack.attach(folder)
    except SetupError as error:
        raise BadRequest(str(error)) from None
    with stack:
        yield Target(
            stack.new_services(clock),
            open_log=lambda: _open_log(folder / AUDIT_FILE),
            is_serving=lambda: _is_locked(folder / _SERVER_LOCK),
            # The folder takes one write at a time, and a queue of ours would starve the server.
            parallel_writes=1,
            url=stack.parameters["PublicUrl"].rstrip("/") or stack.url or _URL,
            cors_origins=stack.parameters["CorsOrigins"],
        )


def _open_log(path: Path) -> tuple[str, WriteLine]:
    def append(text: str) -> None:
        with open(path, "a", encoding="utf-8", opener=lambda p, f: os.open(p, f, 0o600)) as file:
            file.write(text)

    try:
        append("")
    except OSError as error:
        message = f"{path} cannot be written ({error.strerror}), so nothing was changed."
        raise BadRequest(message) from None
    return _user_name(), lambda line: append(f"{line}\n")


def _user_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # A container's user may have no name.
        return "unknown"


def _is_locked(path: Path) -> bool:
    try:
        with FileLock(path, mode=0o600).acquire(blocking=False):
            return False
    except Timeout:
        return True
