"""Naming what a change takes away: before it, and after."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...errors import BadRequest, NotPossible
from ...results import NewFactor, RecoveryCodeChange, RecoveryCodes, Removal
from ..output import Result, date, fields_of, note
from ..prompts import Prompts

if TYPE_CHECKING:
    from ...client import Client

_KINDS = {
    "totp": "the authenticator app",
    "recoveryCodes": "the recovery codes",
    "link": "the link to",
}


def after_dry_run(
    client: Client, options: Namespace, change: Callable[[list[str]], Result], **what: Any
) -> Result:
    """Say what the command would take away, and call `change` with the ids to keep."""
    keep, prompts = list(options.keep), Prompts(False)
    asks = prompts.interactive and not options.dry_run
    try:
        removes = client.dry_run(options.command.replace("-", "_"), keep=keep, **what)
    except BadRequest:
        if options.dry_run:
            raise
        removes = []  # An older service has no dry run. Any other fault shows again below.
    except NotPossible as error:
        if not (asks and any(removal.keepable for removal in error.removes)):
            raise
        note(str(error))
        removes = error.removes
    if options.dry_run:
        lines = _listed("This would also remove:", removes) or ["Nothing else would be removed."]
        return Result(lines, {"removes": [fields_of(removal) for removal in removes]})
    for line in _listed("This will also remove:", removes):
        note(line)
    if asks:
        keep += [r.id for r in removes if r.keepable and prompts.agrees(f"Keep {_label(r)}?")]
    return change(keep)


def report(done: str, change: RecoveryCodeChange | NewFactor | RecoveryCodes) -> Result:
    result = Result([done, *_listed("Also removed:", change.removes)])
    if change.removes:
        result.data["removes"] = [fields_of(removal) for removal in change.removes]
    if change.reply_lost:
        result.lines.append("A reply was lost. `saltgate factors` shows what the account has left.")
        result.data["replyLost"] = True
        if isinstance(change, NewFactor) and not change.recovery_codes:
            result.lines.append("For new recovery codes, run `saltgate set-device-lock on`.")
    if change.recovery_codes_id:
        result.data["recoveryCodesId"] = change.recovery_codes_id
    codes = list(change) if isinstance(change, RecoveryCodes) else change.recovery_codes
    if not isinstance(change, RecoveryCodeChange):
        result.data["recoveryCodes"] = codes
    elif codes:
        result.lines.append("The old recovery codes are void.")
        result.data["recoveryCodes"] = codes
    elif change.voided is not False:
        news = "The recovery codes are" if change.voided else "Any recovery codes may be"
        result.lines.append(f"{news} void. For new ones, run `saltgate set-device-lock on`.")
        result.data["recoveryCodesVoided"] = change.voided
    if codes:
        advice = "Keep these recovery codes safe. Each works once, and they are not shown again:"
        result.lines += [advice, *(f"  {code}" for code in codes)]
    return result


def _listed(heading: str, removes: list[Removal]) -> list[str]:
    lines = [f"  {_label(r)}" + (f" (id {r.id})" if r.keepable else "") for r in removes]
    return [heading, *lines] if lines else []


def _label(removal: Removal) -> str:
    name = f' "{removal.name}"' if removal.name else ""
    since = f" of {date(removal.created_at)}" if removal.created_at else ""
    return _KINDS.get(removal.type, f"the {removal.type}") + name + since
