"""The commands on the sealing keys."""

from argparse import Namespace

from saltgate.cli.output import Result, date, show, table

from .. import key_secret, resealing, rotation
from ..confirmation import confirm
from ..errors import DamagedData
from ..target import Target


def keys(target: Target, options: Namespace) -> Result:
    """List the sealing keys, and count the items under each."""
    counts, damaged = resealing.count_by_key(target)
    secret = key_secret.read(target).secret
    states = dict.fromkeys(counts, "missing") | dict.fromkeys(secret.numbers, "old")
    states[secret.newest] = "current"
    listed = [{"key": n, "state": states[n], "items": counts[n]} for n in sorted(states)]
    rows = [[str(n), states[n], f"{counts[n]:,}"] for n in sorted(states)]
    lines = table([["KEY", "STATE", "ITEMS"], *rows])
    if secret.is_rotating:
        lines.append("A rotation is unfinished. `saltgate admin rotate-key` goes on with it.")
    elif secret.resealed_at is not None:
        lines.append(f"The last rotation ended at {date(secret.resealed_at)}.")
    if damaged.count:
        if not options.json:
            show(Result(lines), as_json=False)
        raise DamagedData(f"{damaged} They are damaged, or one of the secret's keys was replaced.")
    if "missing" in states.values():
        target.warnings.append("Items under a missing key do not open. Put it back in the secret.")
    return Result(
        lines, {"keys": listed, "rotatedAt": secret.rotated_at, "resealedAt": secret.resealed_at}
    )


def rotate_key(target: Target, options: Namespace) -> Result:
    """Add a sealing key and re-seal every item, or go on doing so."""
    done = rotation.rotate(target)
    return Result(
        [f"Every item is under key {done.key}. This run re-sealed {done.resealed:,}."],
        {"key": done.key, "resumed": done.resumed, "resealed": done.resealed},
    )


def retire_keys(target: Target, options: Namespace) -> Result:
    """Remove old sealing keys that nothing needs any more."""
    version = key_secret.read(target)
    numbers = rotation.retirable(target, version)
    if not numbers:
        return Result(["Nothing to retire: key 1 and the current key stay."], {"retired": []})
    named = f"{'key' if len(numbers) == 1 else 'keys'} {', '.join(map(str, numbers))}"
    confirm(
        options,
        f"This removes {named} for good. A backup or export from before "
        f"{date(version.secret.resealed_at or 0)} will open only with a copy of today's secret.",
    )
    rotation.retire(target, version, numbers)
    return Result([f"Retired {named}."], {"retired": numbers})
