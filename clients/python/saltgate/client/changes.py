"""Asking what a change would take away."""

from collections.abc import Iterable
from typing import Literal, get_args

from ..errors import BadRequest
from ..replies import read_removals
from ..results import Removal
from .accounts import AccountCalls
from .base import kept

Change = Literal[
    "change_password",
    "reset_password",
    "remove_device",
    "remove_factor",
    "remove_link",
    "set_device_lock",
    "set_totp",
    "add_passkey",
]


class ChangeCalls(AccountCalls):
    def dry_run(
        self,
        change: Change,
        *,
        keep: Iterable[str] = (),
        device_id: str | None = None,
        factor_id: str | None = None,
        link_id: str | None = None,
        enabled: bool | None = None,
        keep_sessions: bool | None = None,
        account: str = "",
        code: str | None = None,
        totp: str | None = None,
        ticket: str | None = None,
    ) -> list[Removal]:
        """Return what a change would take away as a side effect. This needs no password.

        Args:
            change: The name of the method that would make the change.
            keep: Ids of what to spare, as that method takes them.
            device_id: For "remove_device".
            factor_id: For "remove_factor".
            link_id: For "remove_link".
            enabled: For "set_device_lock".
            keep_sessions: For "change_password".
            account: For "reset_password".
            code: For "reset_password", which can then be given the same one.
            totp: Likewise.
            ticket: Likewise.

        Raises:
            NotPossible: The change would be refused, as with the `reason` "lastWayIn".
            WrongCode: A reset's code is missing, wrong, expired or used.
            NewDevice: A reset needs the account's second factor too.
        """
        # An older service ignores `dryRun`, and some other routes need no more than the token.
        if change not in get_args(Change):
            raise BadRequest(f"A dry run is for one of: {', '.join(get_args(Change))}.")
        dry = {**kept(keep), "dryRun": True}
        if change == "reset_password":
            data = self._with_reset_tickets(
                account,
                lambda tickets: self._retries.repeat(
                    lambda: self._credentials.send_reset(account, tickets, dry)
                ),
                code=code,
                totp=totp,
                invitation=ticket,
            )
            return read_removals(data)
        verb, *rest = change.split("_")
        what = {"deviceId": device_id, "factorId": factor_id, "linkId": link_id, "enabled": enabled}
        body = {**what, "keepSessions": keep_sessions, **dry}
        return read_removals(self._send(verb + "".join(map(str.title, rest)), body))
