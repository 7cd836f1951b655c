"""The command's FILE as rows, each ready to store or refused."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import TextIO

import msgspec

from saltgate_auth.profiles.fields import STANDARD
from saltgate_auth.settings_cache import Apps

from ..errors import BadRequest
from ..exporting import envelope, passphrase
from ..exporting.format import Exported
from . import arguments, limits, reading, text
from .arrivals import Arrival, Rules, name_of
from .problems import BadRow, Place
from .sources import cognito, details
from .sources.person import Context
from .storing import Row

_LONGEST_HEADER = 4096


@dataclass
class Rows:
    title: str
    rows: Iterator[Row]
    # For the progress bar.
    estimate: int = 0
    columns: dict[str, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    cautions: list[str] = field(default_factory=list)


def read(options: Namespace, rules: Rules, opened: ExitStack) -> Rows:
    path = Path(options.file).expanduser()
    mapping = dict(options.map)
    mapped_details = {f: mapping.pop(f) for f in list(mapping) if details.FIELD.fullmatch(f)}
    context = Context(
        rules.services.clock.now(),
        # To remove an account, its hash need not be understood.
        mapping=mapping | ({"hash": ""} if options.undo else {}),
        details=mapped_details,
        ignored=options.ignore,
        quoting=options.quoting,
        date_order=options.dates,
    )
    if (pool := cognito.POOL_ID.fullmatch(options.file)) and not path.exists():
        _refuse_passphrase(options)
        people = reading.of_pool(pool[1], options.pool_profile or options.profile, context)
        return _surveyed(people, _app(rules.apps, options.app), rules, 0)

    file = opened.enter_context(text.open_text(path, options.encoding))
    first_line = file.readline(_LONGEST_HEADER)
    header = envelope.header_of(first_line)
    if not (header and header.encryption):
        _refuse_passphrase(options)
    if header:
        estimate = _lines_in(path) - 2
        return Rows("saltgate", _of_export(file, first_line, header, options, rules), estimate)
    if options.source == arguments.OURS:
        raise BadRequest(f"{path} was not written by `saltgate admin export`.")
    bundle_id = _app(rules.apps, options.app)
    context.firebase = arguments.firebase_key(options)
    people = reading.of_file(file, options.source, context)
    # Most records in JSON take many lines, or share one.
    estimate = 0 if path.suffix.lower() == ".json" else _lines_in(path)
    return _surveyed(people, bundle_id, rules, estimate)


def _surveyed(people: reading.People, bundle_id: str, rules: Rules, estimate: int) -> Rows:
    _check_targets(people.context, bundle_id, rules)
    unused = people.survey()
    rows = Rows(people.source.title, _of_people(people, bundle_id, rules), estimate)
    if rules.mode != "undo":
        unused.stop_at_suspects()
        rows.columns, rows.unused = people.context.columns, unused.names()
        rows.cautions = people.cautions
    return rows


def _check_targets(context: Context, bundle_id: str, rules: Rules) -> None:
    app = rules.apps[bundle_id]
    known = {"profile": [*STANDARD, *app.fields], "link": list(app.providers)}
    named = [("--map", *field.partition(".")[::2]) for field in context.details]
    named += [("--provider", "link", ours) for ours in rules.providers.values()]
    for option, kind, name in named:
        if kind in known and name not in known[kind]:
            what, has = "field" if kind == "profile" else "provider", ", ".join(known[kind])
            raise BadRequest(f"{option}: {bundle_id} has no {what} {name}. It has {has or 'none'}.")


def _refuse_passphrase(options: Namespace) -> None:
    """Whoever gives a passphrase trusts it to show that nobody has replaced the file."""
    if options.passphrase_stdin:
        raise BadRequest(
            f"{options.file} is not an encrypted export, so a passphrase cannot vouch for it. "
            "If that is as you expect, leave --passphrase-stdin out."
        )


def _app(apps: Apps, named: str | None) -> str:
    choices = f"This stack has {', '.join(apps) or 'none'}."
    if named is None and len(apps) != 1:
        raise BadRequest(f"Name the accounts' app with --app. {choices}")
    if named is not None and named not in apps:
        raise BadRequest(f"There is no app {named}. {choices}")
    return named or next(iter(apps))


def _lines_in(path: Path) -> int:
    with path.open("rb") as file:
        return sum(chunk.count(b"\n") for chunk in iter(lambda: file.read(1 << 16), b""))


def _of_people(people: reading.People, bundle_id: str, rules: Rules) -> Iterator[Row]:
    for place, person, notes in people:
        if isinstance(person, BadRow):
            yield Row(place, "", person)
            continue
        arrival: Arrival | BadRow
        try:
            arrival = rules.of_person(bundle_id, person, notes)
        except BadRow as bad:
            arrival = bad
        yield Row(place, name_of(person), arrival, notes)


def _of_export(
    file: TextIO, first_line: str, header: envelope.Header, options: Namespace, rules: Rules
) -> Iterator[Row]:
    """--app takes one app's export under another bundleId, or picks one app from a stack's."""
    chosen = options.app and _app(rules.apps, options.app)
    secret = passphrase.ask(options, new=False) if header.encryption else None
    reader = envelope.Reader(first_line, header, secret)

    def rows() -> Iterator[Row]:
        found, others = False, set()
        for number, line in reader.accounts(limits.lines(file, 2)):
            name, notes = "", list[str]()
            try:
                account = _exported(line)
                if chosen and account.bundle_id not in (chosen, header.bundle_id):
                    others.add(account.bundle_id)
                    continue
                found, name = True, account.account
                arrival = rules.of_export(chosen or account.bundle_id, account, notes)
                yield Row(Place(number), name, arrival, notes)
            except BadRow as bad:
                yield Row(Place(number), name, bad, notes)
        if others and not found:
            raise BadRequest(
                f"The export has accounts of {', '.join(sorted(others))}, and none of {chosen}. "
                "To move an app under a new bundleId, export it alone, with --app."
            )

    return rows()


def _exported(line: bytes | envelope.Damaged) -> Exported:
    if isinstance(line, envelope.Damaged):
        raise BadRow(str(line))
    try:
        return msgspec.json.decode(line, type=Exported)
    except RecursionError:
        raise BadRow(f"it is nested past the limit of {limits.DEPTH} levels") from None
    except (msgspec.DecodeError, ValueError) as error:
        # The rest of its text may quote a value.
        where = str(error).partition(" - at `$.")[2].rstrip("`")
        raise BadRow(f"{where or 'it'} is not in the export's format") from None
