"""A change to an account's ways in, under the rules of docs/security.md.

What a device made goes once that device is no longer known, so an intruder can be put out. What
goes is named, and can be kept. And no change may leave the owner without a way in.
"""

from collections.abc import Iterable
from typing import Annotated, Literal

from ..accounts import links, notices
from ..call import Call, DryRun
from ..codes import recovery_codes
from ..constants import YOUNG_SECONDS
from ..delivery.wording import Kind
from ..errors import WrongState
from ..fields import Body, Reply, about
from ..store.links import IMPORTED, Link
from ..store.tokens import Session, session_key
from ..store.users import Passkey, User, user_key
from . import lock, offered, sessions
from .callers import Caller


class Sparing(Body, kw_only=True):
    dry_run: Annotated[bool, about("Only list `removes`. It needs no proof or credential.")] = False
    keep: Annotated[list[str], about("Ids from `removes` to spare.")] = []  # noqa: RUF012


class Removal(Reply):
    id: str
    type: Literal["passkey", "totp", "recoveryCodes", "link"]
    name: str | None
    created_at: int | None = None
    keepable: bool = True


class Changed(Reply, kw_only=True):
    removes: Annotated[list[Removal] | None, about("What goes as a side effect.")] = None
    recovery_codes: Annotated[list[str] | None, about("New ones, not shown again.")] = None
    recovery_codes_id: str | None = None
    recovery_codes_voided: Annotated[bool, about("They went, and none were made.")] = False


class Change:
    """Make it before changing the account, and call `finish` after."""

    def __init__(
        self,
        call: Call,
        account_key: str,
        user: User,
        keep: Iterable[str | None],
        session: Session | None = None,
    ) -> None:
        self._call, self._account_key, self._user, self._session = call, account_key, user, session
        self._had_way_in = lock.opens_on_a_new_device(call, user)
        self._removes: list[Removal] = []
        self._new_codes: list[str] | None = None
        self._keep = set(filter(None, keep))
        # What the caller's session rests on, should this change remove the way in that made it.
        self._next_maker: str | None = None
        made: list[Passkey | Link] = [*user.passkeys, *user.links]
        for one in made:
            if one.id in self._keep:
                one.added_by = call.device_id
        if recovery_codes.id_of(user) in self._keep:
            user.recovery_device = call.device_id or ""

    @classmethod
    def by(cls, call: Call, caller: Caller, body: Sparing) -> "Change":
        user, session, confirmed_by = caller.user, caller.session, caller.confirmed_by
        change = cls(call, caller.account_key, user, [*body.keep, confirmed_by], session)
        by_password = confirmed_by is None and offered.has_password(caller.app, user)
        if not (session.device_id or by_password):
            # Or it would rest on nothing that the owner can see and remove.
            change._next_maker = confirmed_by or session.made_by
        return change

    def sweep(self, *, codes_too: bool = False) -> None:
        """Take away young passkeys and links, and recovery codes, that no known device made."""
        call, user = self._call, self._user
        app = call.apps[user.bundle_id]
        if unwanted := [one for one in user.links if self._is_orphan(one)]:
            self._removes += [
                Removal(one.id, "link", offered.title(app, one.provider), one.created_at)
                for one in unwanted
            ]
            self.take_links(unwanted)
        if orphans := [one for one in user.passkeys if self._is_orphan(one)]:
            self._removes += [
                Removal(one.id, "passkey", one.name, one.created_at) for one in orphans
            ]
            user.passkeys = [one for one in user.passkeys if one not in orphans]
            self.factor_went()
        # Codes from before makers were noted stay where they are the only way back.
        is_orphan = not user.device(user.recovery_device) and bool(
            user.recovery_device is not None or user.contact
        )
        if (codes_too or is_orphan) and self._take_codes():
            notices.tell(call, user, Kind.RECOVERY_CODES_VOIDED)
            if user.is_enrolled or not lock.opens_on_a_new_device(call, user):
                self._new_codes = recovery_codes.replace(call, user)

    def factor_went(self) -> None:
        user = self._user
        if not self._call.apps[user.bundle_id].requires_factor:
            user.forget_removed_factor(by=self._call.device_id)
        elif not user.has_factor:
            user.lost_factor = user.locked = True
        notices.tell(self._call, user, Kind.FACTOR_REMOVED)

    def take_links(self, gone: list[Link]) -> None:
        call, user = self._call, self._user
        links.remove(call.tx, call.keys, self._account_key, user, gone)
        titles = (offered.title(call.apps[user.bundle_id], one.provider) for one in gone)
        notices.tell(call, user, Kind.LINK_REMOVED, provider=", ".join(dict.fromkeys(titles)))
        links.revoke_afterwards(call, user, gone)

    def take_totp(self) -> None:
        if totp := self._user.totp:
            self._removes.append(Removal(totp.id, "totp", None, totp.created_at, keepable=False))
            self._user.totp = None

    def lock_on(self) -> None:
        """Only the caller's device and session stay, with new recovery codes unless kept."""
        call, user = self._call, self._user
        user.locked = True
        user.devices = [device for device in user.devices if device.id == call.device_id]
        user.end_sessions(but=self._session.session_id if self._session else None)
        # A ticket from before the lock may be bound to no key.
        user.void_codes()
        if self._take_codes() or not user.recovery_digests:
            self._new_codes = recovery_codes.replace(call, user)

    def lock_off(self) -> None:
        """The authenticator app and the codes go too: they are only ways through the lock."""
        user, had_totp = self._user, self._user.totp is not None
        self.take_totp()
        self._take_codes(keepable=False)
        user.lift_lock()
        if had_totp:
            self.factor_went()
        elif not user.lost_factor:
            user.forget_removed_factor(by=self._call.device_id)  # A recovery code counted as one.

    def refuse_lock_out(self) -> None:
        if self._locks_out():
            advice = "This would leave no way into the account. Add one first, or use keep."
            raise WrongState(advice, reason="lastWayIn", removes=self._removes)

    def leave_a_way_in(self) -> None:
        """For a request that must not be refused: new recovery codes, if nothing else is left."""
        if self._locks_out():
            self._new_codes = recovery_codes.replace(self._call, self._user)

    def finish(self, *, adds_a_way: bool = False) -> Changed:
        """Writes the account. A dry run ends here."""
        call, user, session = self._call, self._user, self._session
        if not adds_a_way:
            self.refuse_lock_out()
        if call.is_dry_run:
            raise DryRun(Changed(removes=self._removes))
        if session and session.made_by and not user.has_way_in(session.made_by):
            session.made_by = self._next_maker
            call.tx.put(session_key(self._account_key, session.session_id), session)
        call.tx.put(user_key(self._account_key), user)
        sessions.tidy(call, self._account_key)
        codes_went = any(one.type == "recoveryCodes" for one in self._removes)
        return Changed(
            removes=self._removes or None,
            recovery_codes=self._new_codes,
            recovery_codes_id=recovery_codes.id_of(user) if self._new_codes else None,
            recovery_codes_voided=codes_went and not self._new_codes,
        )

    def _is_orphan(self, made: Passkey | Link) -> bool:
        is_young = self._call.now < made.created_at + YOUNG_SECONDS and made.added_by != IMPORTED
        return is_young and not (self._user.device(made.added_by) or made.id in self._keep)

    def _locks_out(self) -> bool:
        return self._had_way_in and not lock.opens_on_a_new_device(self._call, self._user)

    def _take_codes(self, *, keepable: bool = True) -> bool:
        codes_id = recovery_codes.id_of(self._user)
        if codes_id is None or (keepable and codes_id in self._keep):
            return False
        self._removes.append(Removal(codes_id, "recoveryCodes", None, keepable=keepable))
        self._user.void_recovery_codes()
        return True
