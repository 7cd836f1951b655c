"""Reading the accounts a page at a time, into a file that appears only when it is whole."""

import os
import tempfile
from argparse import Namespace
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from saltgate.cli import output
from saltgate_auth.accounts import consents
from saltgate_auth.errors import Outage
from saltgate_auth.profiles import records
from saltgate_auth.settings.staff import STAFF
from saltgate_auth.settings_cache import Apps
from saltgate_auth.store import rows
from saltgate_auth.store.salts import salt_key
from saltgate_auth.store.transaction import Transaction, transact
from saltgate_auth.store.users import User, user_key

from .. import scans
from ..errors import DOES_NOT_OPEN, BadRequest
from ..importing.report import SOME_LEFT_OUT
from ..long_runs import audited
from ..target import Target
from . import envelope, passphrase
from .format import Exported, exported, exported_consent

# Each has three items, and one read takes a hundred.
_ACCOUNTS_A_READ = 33

# None stands for a damaged account.
_Found = tuple[User, Exported] | None


@dataclass
class _Counts:
    damaged: int = 0
    without_codes: int = 0


def export(target: Target, options: Namespace) -> int:
    path: Path = options.file.expanduser()
    if options.plain and options.passphrase_stdin:
        raise BadRequest("--plain takes no passphrase. Leave one of the two options out.")
    if str(path) == "-" or os.path.lexists(path):
        raise BadRequest(f"Name a file that does not exist yet, not {path}.")
    apps = target.services.app_settings.apps(target.deadline())
    secret = None if options.plain else passphrase.ask(options, new=True)
    audit = audited(target, "adminExport", {}, bundleId=options.app, plain=options.plain)
    with audit, _new_file(path) as file:
        only_app = options.app or (next(iter(apps)) if len(apps) == 1 else None)
        # The first version that holds every account, so that an earlier release reads what it can.
        versions, counts = iter(envelope.VERSIONS), None
        while counts is None:
            file.seek(0)
            file.truncate()
            writer = envelope.Writer(file, version := next(versions), only_app, secret)
            counts = _write(target, options.app, writer, version)
        if options.app and options.app not in apps and not writer.count:
            raise BadRequest(f"There is no app {options.app}. This stack has {', '.join(apps)}.")
        writer.finish()

    damaged = counts.damaged
    if without_codes := counts.without_codes:
        target.warnings.append(
            f"Accounts whose recovery codes depend on this stack's keys: {without_codes:,}. "
            "Those codes will not work in another stack. Codes made from now on will."
        )
    how = "in plain text" if options.plain else "encrypted"
    lines = [f"Exported {writer.count:,} account{'s' * (writer.count != 1)} to {path}, {how}."]
    if damaged:
        lines.append(f"Left out: {damaged:,}, whose items are damaged.")
    data = {"exported": writer.count, "leftOut": damaged, "warnings": target.warnings}
    output.show(output.Result(lines, data), options.json)
    return SOME_LEFT_OUT if damaged else 0


def _write(
    target: Target, app: str | None, writer: envelope.Writer, version: int
) -> _Counts | None:
    """None as soon as an account needs a later version."""
    counts = _Counts()
    with closing(_accounts(target, app)) as accounts:
        for found in accounts:
            if found is None:
                counts.damaged += 1
                continue
            user, account = found
            if account.version > version:
                return None
            writer.add(account)
            counts.without_codes += len(user.recovery_digests) > len(user.recovery_hashes)
    return counts


def _accounts(target: Target, app: str | None) -> Generator[_Found, None, None]:
    apps = target.services.app_settings.apps(target.deadline())
    with closing(scans.sealed_items(target, "users", "Exporting")) as pages:
        for page in pages:
            account_keys = [item["pk"]["S"] for item in page]
            for start in range(0, len(account_keys), _ACCOUNTS_A_READ):
                read = partial(_read, account_keys[start : start + _ACCOUNTS_A_READ], apps, app)
                yield from transact(target.services.tables, read, target.deadline())


def _read(account_keys: list[str], apps: Apps, app: str | None, tx: Transaction) -> list[_Found]:
    has_rows = rows.TABLE in tx.table_names
    # The account again, beside its salt: its password may have changed since the scan.
    profiles = map(records.profile_key, account_keys if has_rows else ())
    tx.load(*map(user_key, account_keys), *map(salt_key, account_keys), *profiles)
    # One further call, and only if some account has metadata.
    tx.load_with_next(*map(records.metadata_key, account_keys if has_rows else ()))
    found: list[_Found] = []
    for account_key in account_keys:
        try:
            user = tx.get(user_key(account_key))
            if user is None or user.bundle_id == STAFF or app not in (None, user.bundle_id):
                continue
            salt = tx.get(salt_key(account_key))
            account = exported(user, salt, tx.now)
            if has_rows:
                account.profile = records.profile(tx, account_key, user)
                account.metadata = records.metadata(tx, account_key, user)
                given = reversed(consents.of(tx, account_key, user).values())
                account.consents = [exported_consent(one, user, apps) for one in given]
            found.append((user, account) if salt or not user.verifier else None)
        except Outage as outage:
            if outage.cause != DOES_NOT_OPEN:
                raise
            found.append(None)
    return found


@contextmanager
def _new_file(path: Path) -> Iterator[IO[bytes]]:
    """Only its owner can read it."""
    try:
        with tempfile.NamedTemporaryFile(dir=path.parent, suffix=".partial", delete=False) as file:
            try:
                yield file
                file.flush()
                os.fsync(file.fileno())
                file.close()
                _publish(file.name, path)
            finally:
                Path(file.name).unlink(missing_ok=True)
    except FileExistsError:
        raise BadRequest(f"{path} appeared while the export ran, and was left as it is.") from None
    except OSError as error:
        raise BadRequest(f"{path} cannot be written: {error.strerror}.") from None


def _publish(partial_file: str, path: Path) -> None:
    """Unlike a rename, a link fails if the name is taken."""
    try:
        os.link(partial_file, path)
    except OSError:  # Or the disk has no links, as with FAT.
        path.touch(0o600, exist_ok=False)
        os.replace(partial_file, path)
