"""The life of a sealing key: added, taken into use, and in the end retired."""

import math
import secrets
from dataclasses import dataclass

from saltgate.cli.output import date, note
from saltgate_auth.constants import DAY, KEY_CACHE_SECONDS

from . import key_secret, resealing
from .errors import DamagedData, NotPossible, Unavailable
from .key_secret import Version
from .progress import bar
from .scans import Damaged
from .target import AuditLog, Target

# By then every container has read the new key, and every request that had not has timed out.
SPREAD_SECONDS = KEY_CACHE_SECONDS + 30
# As far back as point-in-time recovery reaches.
BACKUP_SECONDS = 35 * DAY
_MOST_PASSES = 5


@dataclass(frozen=True)
class Rotation:
    key: int
    resumed: bool
    resealed: int


def rotate(target: Target) -> Rotation:
    """Add a key and move every item to it, or go on with a rotation that was cut short.

    The secret says that one is under way and each item names its key, so no other state is kept.
    """
    log, version = AuditLog(target), key_secret.read(target)
    resumed = version.secret.is_rotating
    if resumed:
        note(f"Going on with the rotation to key {version.secret.newest}.")
    else:
        version = _add_key(target, version)
        log.record("adminAddKey", key=version.secret.newest)
        note(f"Added key {version.secret.newest}. If this stops, run it again to go on.")
    number = version.secret.newest
    _let_key_spread(target, version)
    resealed, damaged = _reseal(target, number)

    # Also when items are damaged: they must not stand in the way of the next rotation.
    version = key_secret.read(target)
    if version.secret.newest == number and version.secret.is_rotating:
        key_secret.change(target, version, resealedAt=int(target.services.clock.now()))
    log.record("adminReseal", key=number, resealed=resealed, unreadable=damaged.count)
    if damaged.count:
        raise DamagedData(f"The rotation to key {number} is done, and left some out. {damaged}")
    return Rotation(number, resumed, resealed)


def retirable(target: Target, version: Version) -> list[int]:
    """The keys that nothing needs any more. Key 1 comes from the root, and so never leaves."""
    secret = version.secret
    old = secret.numbers[1:-1]
    if not old:
        return []
    if secret.resealed_at is None:
        raise NotPossible("A rotation is unfinished. Run `saltgate admin rotate-key` first.")
    if target.services.clock.now() < (free_at := secret.resealed_at + BACKUP_SECONDS):
        raise NotPossible(
            f"Point-in-time recovery can bring back items under the old keys until {date(free_at)}."
            " Retire them after that."
        )
    counts, _ = resealing.count_by_key(target)
    if needed := sum(counts[number] for number in old):
        raise NotPossible(
            f"The old keys still seal {needed:,} of the items, as after a restore. "
            "Run `saltgate admin rotate-key`."
        )
    return old


def retire(target: Target, version: Version, numbers: list[int]) -> None:
    log = AuditLog(target)
    kept = {n: key for n, key in version.secret.sealing_keys.items() if n not in numbers}
    key_secret.change(target, version, sealingKeys=kept)
    log.record("adminRetireKeys", keys=numbers)


def _add_key(target: Target, version: Version) -> Version:
    target.services.keys.reload()  # A secret that the functions would refuse is not built on.
    secret = version.secret
    return key_secret.change(
        target,
        version,
        sealingKeys={**secret.sealing_keys, secret.newest + 1: secrets.token_urlsafe(48)},
        rotatedAt=int(target.services.clock.now()),
        resealedAt=None,
    )


def _let_key_spread(target: Target, version: Version) -> None:
    """Until then containers still seal under the old key, and would undo our work behind us."""
    clock = target.services.clock
    # The time may come from another operator's clock, so the wait has a ceiling of its own.
    left = min((version.secret.rotated_at or 0) + SPREAD_SECONDS - clock.now(), SPREAD_SECONDS)
    if left <= 0 or not target.is_serving():
        return
    seconds = math.ceil(left)
    note(f"Waiting {seconds} s, until no running function has only the old key in its cache.")
    with bar("Waiting", seconds, "s") as advance:
        for _ in range(seconds):
            clock.sleep(1)
            advance(1)


def _reseal(target: Target, number: int) -> tuple[int, Damaged]:
    """Pass after pass, until one finds nothing to do."""
    if target.services.keys.reload().newest < number:
        raise Unavailable("Secrets Manager does not give the new key yet. Run this again.")
    resealed = 0
    for passes in range(_MOST_PASSES):
        done = resealing.reseal_all(target, number, "Checking" if passes else "Re-sealing")
        resealed += done.resealed
        if not (done.resealed or done.overtaken):
            return resealed, done.damaged
    raise Unavailable(
        "Items are still being written under an old key, so some functions cannot read the "
        "secret. When they can, run this again."
    )
