"""One run of the import, from the options to the exit code."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing

from saltgate_auth.accounts import names
from saltgate_auth.errors import Outage
from saltgate_auth.settings_cache import Apps
from saltgate_auth.store.users import User

from .. import progress, scans, upgrading
from ..errors import BadRequest
from ..target import AuditLog, Target
from . import passwords, rows
from .arrivals import Arrival, Rules
from .cells import UNREAD_TIME
from .ledger import Ledger
from .problems import BadRow
from .report import Report
from .storing import Row, Store


def run_import(target: Target, options: Namespace) -> int:
    bare_hashes = passwords.BareHashes.of(options.hash, options.salt, options.salt_encoding)
    # This also checks the keys: under wrong ones, every name would look free.
    apps = target.services.app_settings.apps(target.deadline())
    rules = Rules(target.services, apps, bare_hashes, options.trust_contacts, options.id_prefix)
    report = Report(dry_run=options.dry_run, as_json=options.json)
    warnings: set[str] = set()
    with ExitStack() as opened:
        source = rows.read(options, rules, opened)
        ledger = opened.enter_context(closing(Ledger()))
        if not upgrading.is_done(target):
            _reserve_older_accounts(target, ledger)
        log = None if options.dry_run else AuditLog(target)
        title = "Checking" if options.dry_run else "Importing"
        rc = Outage.rc
        try:
            stored = Store(target, dry_run=options.dry_run).all(_first_of_each(source.rows, ledger))
            with progress.bar(title, source.estimate, "rows") as advance, closing(stored):
                for row in stored:
                    _report(row, report)
                    warnings.update(_warnings(row, apps))
                    advance(1)
            rc = 0
        except UnicodeError:
            raise BadRequest("The file is not in the encoding that --encoding names.") from None
        finally:
            if rc:
                report.break_off()
            if log:
                log.record("adminImport", None, rc, bundleId=options.app, **report.totals)
    target.warnings.extend(sorted(warnings))
    return report.finish(source.title, source.columns, target.warnings)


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
                row.was_there = ledger.is_reserved(name=name, user_id=user_id)
            except BadRow as repeated:
                row.arrival = repeated
        yield row


def _report(row: Row, report: Report) -> None:
    if isinstance(row.arrival, BadRow):
        report.refused(row.place, row.name, row.arrival)
    elif row.was_there:
        report.already_there()
    else:
        for note in dict.fromkeys(row.notes):
            if note != UNREAD_TIME:  # That one is only counted: a whole file may have it.
                report.note(row.place, row.name, note)
        user = row.arrival.user
        traits = {
            "disabled": user.disabled,
            "with device lock on": user.locked,
            "with an authenticator app": user.totp,
            "with no contact, and so no reset": not user.contact,
            UNREAD_TIME: UNREAD_TIME in row.notes,
        }
        report.imported(_password_of(row.arrival), filter(traits.get, traits))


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
