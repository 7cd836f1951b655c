"""What the import tells the operator: each problem as it is found, then the totals."""

import json
import sys
from collections import Counter
from collections.abc import Iterable

from saltgate.cli import output
from saltgate.text import printable

from .problems import BadRow, NotAUser, Place, is_printable

SOME_LEFT_OUT = 14


class Report:
    """Problems are printed and not kept, so that a file full of them needs no memory."""

    def __init__(self, *, dry_run: bool, as_json: bool) -> None:
        self._dry_run, self._as_json = dry_run, as_json
        self._listed = 0
        self.totals = dict.fromkeys(("imported", "alreadyThere", "leftOut", "skipped"), 0)
        self.passwords: Counter[str] = Counter()
        self.traits: Counter[str] = Counter()

    def imported(self, password: str, traits: Iterable[str]) -> None:
        self.totals["imported"] += 1
        self.passwords[password] += 1
        self.traits.update(traits)

    def already_there(self) -> None:
        self.totals["alreadyThere"] += 1

    def refused(self, place: Place, account: str, why: BadRow) -> None:
        skipped = isinstance(why, NotAUser)
        self.totals["skipped" if skipped else "leftOut"] += 1
        self._list(place, account, "skipped" if skipped else "left out", str(why))

    def note(self, place: Place, account: str, text: str) -> None:
        self._list(place, account, "note", text)

    def finish(self, source: str, columns: dict[str, str], warnings: list[str]) -> int:
        if self._as_json:
            totals = {"from": source, "dryRun": self._dry_run, **self.totals}
            details = {"passwords": self.passwords, "traits": self.traits, "columns": columns}
            rest = json.dumps({**totals, **details, "warnings": warnings})
            print("], " + rest[1:] if self._listed else '{"problems": [], ' + rest[1:], flush=True)
        else:
            output.show(output.Result(list(self._summary(source, columns))), as_json=False)
        return SOME_LEFT_OUT if self.totals["leftOut"] else 0

    def break_off(self) -> None:
        """End the JSON that is under way, so that the error gets a line of its own."""
        if self._as_json and self._listed:
            print("]}", flush=True)

    def _list(self, place: Place, account: str, outcome: str, cause: str) -> None:
        shown = account if account and is_printable(account) else None
        if self._as_json:
            entry = {"line": place.line or None, "record": place.record or None, "account": shown}
            text = json.dumps({**entry, "outcome": outcome, "cause": cause})
            sys.stdout.write((", " if self._listed else '{"problems": [') + text)
        else:
            where = f"{place} ({shown})" if shown else str(place)
            print(printable(f"{where}: {outcome}: {cause.rstrip('.')}."), flush=True)
        self._listed += 1

    def _summary(self, source: str, columns: dict[str, str]) -> Iterable[str]:
        count = self.totals["imported"]
        verb = "Would import" if self._dry_run else "Imported"
        yield f"{verb} {count:,} account{'s' * (count != 1)} from {source}."
        for how, number in (*sorted(self.passwords.items()), *sorted(self.traits.items())):
            yield f"  {number:>7,}  {how}"
        if columns:
            yield "Columns: " + ", ".join(f"{field}={name}" for field, name in columns.items())
        words = {"alreadyThere": "Already there", "skipped": "Skipped", "leftOut": "Left out"}
        for name, word in words.items():
            if self.totals[name]:
                yield f"{word}: {self.totals[name]:,}."
        if self._dry_run:
            yield "This was a dry run, so nothing was changed."
