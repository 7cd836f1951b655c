"""Device lock, and the devices that it lets in."""

from collections.abc import Iterable
from dataclasses import replace

from ..answers import Confirmation
from ..errors import NotLoggedIn, Unavailable, WrongCode
from ..readers import lost_reply, read_device, read_recovery_change
from ..results import Device, RecoveryCodeChange, RecoveryCodes
from .base import ClientBase, kept

_CONFIRM_AGAIN = (
    "A reply was lost, so the lock and the recovery codes may have changed. "
    "Confirm again, and repeat this."
)


class DeviceCalls(ClientBase):
    def set_device_lock(
        self, password: str | Confirmation, enabled: bool, *, keep: Iterable[str] = ()
    ) -> RecoveryCodes:
        """Turn device lock on or off, and return the new recovery codes if it is on.

        Turning it on, also once more, ends the other devices and replaces the recovery codes.
        Turning it off voids them, and removes the authenticator app.

        Args:
            password: The current password.
            enabled: Whether the lock is to be on.
            keep: Ids from `dry_run`, of what the change is to spare.

        Raises:
            WrongCredentials: The password is wrong.
            NotAllowed: The app requires a second factor, so the lock stays on.
        """
        _, prove = self._confirmed(password)
        body = {"enabled": enabled, **kept(keep)}

        def attempt(unsure: bool) -> RecoveryCodes:
            try:
                change = read_recovery_change(prove("setDeviceLock", body))
            except WrongCode as error:
                if not unsure:
                    raise
                raise Unavailable(_CONFIRM_AGAIN, rc=error.rc, reason="replyLost") from None
            return RecoveryCodes(change.recovery_codes, replace(change, reply_lost=unsure))

        # Repeating it replaces the codes that a lost reply held.
        return self._retries.until_answered(attempt)

    def devices(self) -> list[Device]:
        """Return the devices that the account knows, the latest used first.

        Raises:
            NotLoggedIn: There is no session, or it is over.
        """
        return [read_device(item) for item in self._send("GET devices").objects("devices")]

    def remove_device(
        self, password: str | Confirmation, device_id: str, *, keep: Iterable[str] = ()
    ) -> RecoveryCodeChange:
        """Stop trusting a device, end its sessions, and return what became of the recovery codes.

        Args:
            password: The current password.
            device_id: A device from `devices()`.
            keep: Ids from `dry_run`, of what the change is to spare.

        Raises:
            WrongCredentials: The password is wrong.
            NotPossible: There is no such device, or it is the last one while the lock is on.
        """
        profile, prove = self._confirmed(password)
        own = device_id == self._vault.read().device.thumbprint
        body = {"deviceId": device_id, **kept(keep)}

        def write() -> RecoveryCodeChange:
            return read_recovery_change(prove("removeDevice", body))

        def landed() -> RecoveryCodeChange | None:
            try:
                listed = self._tokens.send("GET devices").objects("devices")
            except NotLoggedIn:
                if not own:
                    raise
                listed = []
            gone = all(item.get("deviceId", str) != device_id for item in listed)
            return lost_reply() if gone else None

        change = self._retries.write_once(write, landed)
        if own:
            self._tokens.forget(profile.session_id)
        return self._settled(change, profile)
