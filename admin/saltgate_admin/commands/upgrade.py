"""`upgrade`."""

from argparse import Namespace

from saltgate.cli.output import Result

from .. import upgrading
from ..errors import DamagedData
from ..target import AuditLog, Target


def upgrade(target: Target, options: Namespace) -> Result:
    """Make the accounts of earlier releases show in look-ups and lists, or go on doing so."""
    with AuditLog(target).around("adminUpgrade"):
        done = upgrading.upgrade(target)
    if done.shadowed:
        target.warnings.append(
            "Another account holds the plain form of these accounts' names, so they are found "
            f"only as they were spelled at sign-up: {', '.join(done.shadowed)}."
        )
    if done.damaged.count:
        raise DamagedData(f"This run upgraded {done.upgraded:,}, and left some out. {done.damaged}")
    return Result(
        [f"Every account has its look-ups, and is listed. This run upgraded {done.upgraded:,}."],
        {"upgraded": done.upgraded, "resumed": done.resumed},
    )
