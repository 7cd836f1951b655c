"""What the import tells the operator: each problem as it is found, then the totals."""

import json
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress

from saltgate.cli import output
from saltgate.text import printable

from .mending import Outcome
from .problems import BadRow, LostLink, LostValue, NotAUser, Place, Unconfirmed, is_printable

SOME_LEFT_OUT = 14

# In the summary's order, after its first line.
_TOTALS = {
    "freed": "Ids of deleted accounts freed",
    "alreadyThere": "Already there",
    "inUse": "In use, and so not changed",
    "notThere": "Not there",
    "skipped": "Skipped",
    "leftOut": "Left out",
    "unconfirmed": "Of those, named by an unconfirmed address",
    "linksLeftBehind": "Links left behind",
    "valuesLeftBehind": "Values of a profile or of metadata left behind",
}


class Report:
    """Problems are printed and not kept, so that a file full of them needs no memory."""

    def __init__(self, mode: str, *, dry_run: bool, as_json: bool) -> None:
        self.mode, self._dry_run, self._as_json = mode, dry_run, as_json
        self._listed = 0
        self.totals = dict.fromkeys(("imported", "updated", "removed", *_TOTALS), 0)
        self.passwords: Counter[str] = Counter()
        self.traits: Counter[str] = Counter()
        self.roles: Counter[str] = Counter()

    def count(self, place: Place, account: str, outcome: Outcome) -> None:
        self.totals[outcome.value] += 1
        if outcome is Outcome.IN_USE:
            cause = "it has been logged in to, reset or recovered, or no import made it"
            self._list(place, account, "not changed", cause)

    def describe(self, password: str, traits: Iterable[str], roles: list[str]) -> None:
        self.passwords[password] += 1
        self.traits.update(traits)
        self.roles.update(roles)

    def refused(self, place: Place, account: str, why: BadRow) -> None:
        skipped = isinstance(why, NotAUser)
        self.totals["skipped" if skipped else "leftOut"] += 1
        self.totals["unconfirmed"] += isinstance(why, Unconfirmed)
        self._list(place, account, "skipped" if skipped else "left out", str(why))

    def note(self, place: Place, account: str, text: str) -> None:
        self.totals["linksLeftBehind"] += isinstance(text, LostLink)
        self.totals["valuesLeftBehind"] += isinstance(text, LostValue)
        self._list(place, account, "note", text)

    def finish(
        self, source: str, columns: dict[str, str], unused: list[str], warnings: list[str]
    ) -> int:
        if self._as_json:
            totals = {"from": source, "dryRun": self._dry_run, **self.totals}
            counts = {"passwords": self.passwords, "traits": self.traits, "roles": self.roles}
            details = {"columns": columns, "unusedColumns": unused, "warnings": warnings}
            rest = json.dumps({**totals, **counts, **details})
            print("], " + rest[1:] if self._listed else '{"problems": [], ' + rest[1:], flush=True)
        else:
            output.show(output.Result(list(self._summary(source, columns, unused))), as_json=False)
        is_partial = self.totals["leftOut"] or (self.mode == "undo" and self.totals["inUse"])
        return SOME_LEFT_OUT if is_partial else 0

    def break_off(self) -> None:
        """End the JSON that is under way, so that the error gets a line of its own."""
        if self._as_json and self._listed:
            with suppress(OSError):  # The terminal may be gone.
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

    def _summary(self, source: str, columns: dict[str, str], unused: list[str]) -> Iterable[str]:
        done, verb = ("removed", "remove") if self.mode == "undo" else ("imported", "import")
        count, did = self.totals[done], f"Would {verb}" if self._dry_run else done.capitalize()
        yield f"{did} {count:,} account{'s' * (count != 1)} from {source}."
        if updated := self.totals["updated"]:
            yield f"{'Would update' if self._dry_run else 'Updated'}: {updated:,}."
        roles = [(f"with the role {role}", number) for role, number in self.roles.items()]
        for counts in (self.passwords.items(), self.traits.items(), roles):
            yield from (f"  {number:>7,}  {how}" for how, number in sorted(counts))
        if columns:
            yield "Columns: " + ", ".join(f"{field}={name}" for field, name in columns.items())
        if unused:
            yield f"Not used: {', '.join(unused)}"
        for name, word in _TOTALS.items():
            if self.totals[name]:
                yield f"{word}: {self.totals[name]:,}."
        if self.mode == "import" and self.totals["alreadyThere"]:
            yield "Those that were there are unchanged. --update mends any with no login yet."
        if self._dry_run:
            yield "This was a dry run, so nothing was changed."
