"""One run of the import, from the options to the exit code."""

import sqlite3
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing

from saltgate_auth.accounts import names
from saltgate_auth.settings_cache import Apps
from saltgate_auth.store.users import User

from .. import progress, scans, upgrading
from ..confirmation import confirm_at_a_terminal
from ..errors import AdminError, BadRequest
from ..long_runs import audited
from ..target import Target
from . import passwords, rows, text
from .arrivals import Arrival, Mode, Rules
from .cells import AMBIGUOUS_TIME, UNREAD_TIME
from .ledger import Ledger
from .mending import Outcome
from .problems import BadRow
from .report import Report
from .storing import Row, Store

# These are only counted: a whole file may have them.
_COUNTED = (UNREAD_TIME, AMBIGUOUS_TIME)
_UNDO = (
    "Each account that --undo removes raises account.deleted. If your app deletes a user's data "
    "at that event, turn that off first."
)


def run_import(target: Target, options: Namespace) -> int:
    try:
        return _run(target, options)
    except UnicodeError:
        raise BadRequest(text.WRONG_ENCODING) from None
    except sqlite3.OperationalError as error:
        raise AdminError(
            f"A temporary file failed: {error}. Make room, and import again."
        ) from None


def _run(target: Target, options: Namespace) -> int:
    mode: Mode = "undo" if options.undo else "update" if options.update else "import"
    bare_hashes = passwords.BareHashes.of(options.hash, options.salt, options.salt_encoding)
    # This also checks the keys: under wrong ones, every name would look free.
    apps = target.services.app_settings.apps(target.deadline())
    rules = Rules(
        target.services, apps, bare_hashes, options.trust_contacts, options.id_prefix, mode
    )
    report = Report(mode, dry_run=options.dry_run, as_json=options.json)
    warnings = {_UNDO} if options.undo and options.dry_run else set()
    with ExitStack() as opened:
        source = rows.read(options, rules, opened)
        all_rows = source.rows
        if not options.undo:
            ledger = opened.enter_context(closing(Ledger()))
            if not upgrading.is_done(target):
                _reserve_older_accounts(target, ledger)
            all_rows = _first_of_each(all_rows, ledger)
        elif not options.dry_run:
            confirm_at_a_terminal(options, _UNDO)
        if not options.dry_run:
            audit = audited(target, "adminImport", report.totals, bundleId=options.app, mode=mode)
            opened.enter_context(audit)
        title = "Checking" if options.dry_run else "Removing" if options.undo else "Importing"
        stored = Store(target, mode, dry_run=options.dry_run).all(all_rows)
        try:
            with progress.bar(title, source.estimate, "rows") as advance, closing(stored):
                for row in stored:
                    _report(row, report)
                    warnings.update(_warnings(row, apps))
                    advance(1)
        except BaseException:
            report.break_off()
            raise
    target.warnings.extend([*source.cautions, *sorted(warnings)])
    return report.finish(source.title, source.columns, source.unused, target.warnings)


def _reserve_older_accounts(target: Target, ledger: Ledger) -> None:
    """An earlier release made no look-ups, so only a scan shows its ids and plain names."""
    damaged = scans.Damaged()
    with closing(scans.users(target, "Reading the stack's accounts", damaged)) as pages:
        for page in pages:
            for _, user in page:
                if not user.has_lookups:
                    ledger.reserve(name=_plain_name(user), user_id=user.user_id)
    if damaged.count:
        target.warnings.append(
            f"Damaged accounts, whose ids could not be compared with the rows': {damaged.count:,}."
        )


def _plain_name(user: User) -> str:
    return f"{user.bundle_id} {names.plain(user.account)}"


def _first_of_each(all_rows: Iterator[Row], ledger: Ledger) -> Iterator[Row]:
    for row in all_rows:
        if isinstance(row.arrival, Arrival):
            name, user_id = _plain_name(row.arrival.user), row.arrival.user.user_id
            try:
                ledger.claim(row.place, name=name, user_id=user_id)
                if ledger.is_reserved(name=name, user_id=user_id):
                    row.outcome = Outcome.ALREADY_THERE
            except BadRow as repeated:
                row.arrival = repeated
        yield row


def _report(row: Row, report: Report) -> None:
    if isinstance(row.arrival, BadRow):
        report.refused(row.place, row.name, row.arrival)
        return
    report.count(row.place, row.name, row.outcome)
    is_changed = row.outcome in (Outcome.IMPORTED, Outcome.UPDATED)
    if is_changed or (report.mode == "update" and row.outcome is Outcome.ALREADY_THERE):
        for note in dict.fromkeys(row.notes):
            if note not in _COUNTED:
                report.note(row.place, row.name, note)
    if is_changed:
        user = row.arrival.user
        traits = {
            "disabled": user.disabled,
            "with device lock on": user.locked,
            "with an authenticator app": user.totp,
            "with no contact, and so no reset": not user.contact,
            **{note: note in row.notes for note in _COUNTED},
        }
        report.describe(_password_of(row.arrival), filter(traits.get, traits), user.roles)


def _password_of(arrival: Arrival) -> str:
    if arrival.credential:
        return f"{arrival.credential.salt.scheme} credential"
    if (old := arrival.old_hash) is None:
        return "no password: the owner sets one by a reset"
    if old.algorithm == "cognito":
        return "checked by the Cognito pool"
    return passwords.label(old) + (", wrapped in Argon2id" if old.is_fast or old.wrap else "")


def _warnings(row: Row, apps: Apps) -> Iterator[str]:
    if isinstance(row.arrival, Arrival) and (old := row.arrival.old_hash):
        bundle_id = row.arrival.user.bundle_id
        if not apps[bundle_id].migration:
            yield f"No old password works until the settings of {bundle_id} have migration = true."
        if old.algorithm == "cognito" and apps[bundle_id].cognito is None:
            yield f"No password works until the settings of {bundle_id} name the Cognito pool."
