"""Device lock and required factors: when they apply to an account, and what can pass them."""

from ..errors import DeviceLocked
from ..settings.apps import App
from ..store.tokens import Session
from ..store.users import User


def is_on(app: App, user: User) -> bool:
    return user.locked or (app.requires_factor and user.is_enrolled)


def mailbox_suffices(app: App, user: User) -> bool:
    """A mailbox is not two factors: it must not undo the one that the account or app asks for."""
    return not (user.totp or (app.requires_factor and user.is_enrolled))


def refusal(app: App, user: User) -> DeviceLocked:
    ways = {
        "code": user.contact and mailbox_suffices(app, user),
        "totp": user.totp,
        "passkey": user.passkeys,
        "recoveryCode": user.recovery_digests,
    }
    return DeviceLocked(methods=[way for way, there in ways.items() if there])


def is_full(app: App, user: User, session: Session) -> bool:
    """Otherwise the session can do little but enrol a factor."""
    device = user.device(session.device_id)
    return not app.requires_factor or (device is not None and device.showed_factor)
