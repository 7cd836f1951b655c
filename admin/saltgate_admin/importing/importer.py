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
from . import links, passwords, rows, text
from .arrivals import Arrival, Mode, Rules
from .cells import AMBIGUOUS_TIME, UNREAD_TIME
from .ledger import Ledger
from .mending import Outcome
from .problems import LINKS_TAKEN, NAME_YIELDED, BadRow, LostLink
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
        target.services,
        apps,
        bare_hashes,
        options.trust_contacts,
        options.id_prefix,
        mode,
        dict(options.provider),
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
            all_rows = _first_of_each(all_rows, ledger, mode)
        elif not options.dry_run:
            confirm_at_a_terminal(options, _UNDO)
        if not options.dry_run:
            audit = audited(target, "adminImport", report.totals, bundleId=options.app, mode=mode)
            opened.enter_context(audit)
        title = "Checking" if options.dry_run else "Removing" if options.undo else "Importing"
        stored = Store(target, apps, mode, dry_run=options.dry_run).all(all_rows)
        try:
            with progress.bar(title, source.estimate, "rows") as advance, closing(stored):
                for row in stored:
                    _report(row, report, apps)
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


def _first_of_each(all_rows: Iterator[Row], ledger: Ledger, mode: Mode) -> Iterator[Row]:
    for row in all_rows:
        if isinstance(row.arrival, Arrival):
            user = row.arrival.user
            try:
                _claim(row, row.arrival, ledger, mode)
                if ledger.is_reserved(name=_plain_name(user), user_id=user.user_id):
                    row.outcome = Outcome.ALREADY_THERE
            except BadRow as repeated:
                row.arrival = repeated
        yield row


def _claim(row: Row, arrival: Arrival, ledger: Ledger, mode: Mode) -> None:
    user, values = arrival.user, []
    if arrival.yields_name and ledger.first_with("name", _plain_name(user)):
        user.account = ""
        row.notes.append(NAME_YIELDED)
    # At an update, the name may be that of a later row's account.
    if user.account and not (arrival.yields_name and mode == "update"):
        values.append(("name", _plain_name(user)))
    values.append(("id", user.user_id))
    for link in list(user.links):
        subjects = [("link", ascii((user.bundle_id, subject))) for subject in link.subjects]
        if first := next(filter(None, (ledger.first_with(*one) for one in subjects)), None):
            user.links.remove(link)
            row.notes.append(links.lost(link.provider, f"{first} has it too"))
        else:
            values += subjects
    if arrival.needs_link and not user.links:
        raise BadRow(LINKS_TAKEN)
    ledger.claim(row.place, values)


def _report(row: Row, report: Report, apps: Apps) -> None:
    if isinstance(row.arrival, BadRow):
        report.refused(row.place, row.name, row.arrival)
        for note in row.notes:
            if isinstance(note, LostLink):
                report.note(row.place, row.name, note)
        return
    report.count(row.place, row.name, row.outcome)
    is_changed = row.outcome in (Outcome.IMPORTED, Outcome.UPDATED)
    if is_changed or (report.mode == "update" and row.outcome is Outcome.ALREADY_THERE):
        for at, note in enumerate(row.notes):
            # Two links can be lost in the same words.
            is_new = isinstance(note, LostLink) or row.notes.index(note) == at
            if is_new and note not in _COUNTED:
                report.note(row.place, row.name, note)
    if is_changed:
        user, documents = row.arrival.stored or row.arrival.user, row.arrival.documents
        traits = {
            "with no name": not user.account,
            "with a profile": documents.profile,
            "with metadata": documents.metadata,
            **{f"with a link to {link.provider}": True for link in user.links},
            "disabled": user.disabled,
            "with device lock on": user.locked,
            "with an authenticator app": user.totp,
            "with no contact, and so no reset": not user.contact,
            **{note: note in row.notes for note in _COUNTED},
        }
        password = _password_of(row.arrival, "code" in apps[user.bundle_id].login)
        report.describe(password, filter(traits.get, traits), user.roles)


def _password_of(arrival: Arrival, by_code: bool) -> str:
    if arrival.credential:
        return f"{arrival.credential.salt.scheme} credential"
    if (old := arrival.old_hash) is None:
        if (user := arrival.stored or arrival.user).links:
            return "no password: the owner logs in by a provider"
        if by_code and user.contact:
            return "no password: the owner logs in by a sent code"
        return "no password: the owner sets one by a reset"
    if old.algorithm == "cognito":
        return "checked by the Cognito pool"
    return passwords.label(old) + (", wrapped in Argon2id" if old.is_fast or old.wrap else "")


def _warnings(row: Row, apps: Apps) -> Iterator[str]:
    if isinstance(row.arrival, Arrival) and (user := row.arrival.stored):
        yield from links.cautions(apps[user.bundle_id], user)
    if isinstance(row.arrival, Arrival) and (old := row.arrival.old_hash):
        bundle_id = row.arrival.user.bundle_id
        if not apps[bundle_id].migration:
            yield f"No old password works until the settings of {bundle_id} have migration = true."
        if old.algorithm == "cognito" and apps[bundle_id].cognito is None:
            yield f"No password works until the settings of {bundle_id} name the Cognito pool."
