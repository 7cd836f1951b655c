"""The counts that a stranger can use up, and that no stamp of an account's voids."""

from collections.abc import Iterable

from saltgate_auth.accounts import notices
from saltgate_auth.store import transient

from . import scans
from .target import Target


def clear(target: Target, account_key: str, addresses: Iterable[str | None]) -> None:
    """Those of a name, which may have no account yet, and those of the addresses."""
    keys, owners = target.services.keys, {account_key}
    for address in filter(None, addresses):
        owners.add(notices.recipient(keys, address))
        owners |= {
            keys.digest("typed address", why, address.lower()) for why in ("register", "name")
        }
    for owner in owners:
        scans.discard_all(target, transient.TABLE, owner, ("times#", "guesses#"))
