"""Device lock and required factors: when they apply to an account, and what can pass them."""

from ..call import Call
from ..delivery import channels
from ..errors import DeviceLocked
from ..settings.apps import App
from ..store.tokens import Session
from ..store.users import User
from . import offered, passkeys


def is_on(app: App, user: User) -> bool:
    return user.locked or (app.requires_factor and user.is_enrolled)


def mailbox_suffices(app: App, user: User) -> bool:
    """A mailbox is not two factors: it must not undo the one that the account or app asks for."""
    return not (user.totp or (app.requires_factor and user.is_enrolled))


def methods(call: Call, user: User) -> list[str]:
    """What would pass the lock on a new device, under today's settings."""
    app = call.apps[user.bundle_id]
    domain = passkeys.rp_id(app, call.request.public_url)
    ways = {
        "code": channels.reaches(call.parameters, app, user.contact)
        and mailbox_suffices(app, user),
        "totp": user.totp,
        "passkey": "passkey" in app.login and any(one.rp_id == domain for one in user.passkeys),
        "recoveryCode": user.recovery_digests,
    }
    return [way for way, there in ways.items() if there]


def refusal(call: Call, user: User) -> DeviceLocked:
    return DeviceLocked(methods=methods(call, user))


def opens_on_a_new_device(call: Call, user: User) -> bool:
    """Whether the account has a way in."""
    app, passing = call.apps[user.bundle_id], set(methods(call, user))
    is_checkable = app.migration or (user.scheme == app.scheme and bool(user.verifier))
    by_mail = channels.reaches(call.parameters, app, user.contact)
    first_steps = [
        offered.has_password(app, user) and is_checkable,
        # A sent code and a recovery code can each set a new password, under the account's name.
        "password" in app.login and user.account and (by_mail or "recoveryCode" in passing),
        "code" in app.login and by_mail,
        offered.links(app, user),
    ]
    return "passkey" in passing or (any(first_steps) and bool(passing or not is_on(app, user)))


def is_full(app: App, user: User, session: Session) -> bool:
    """Otherwise the session can do little but enrol a factor."""
    device = user.device(session.device_id)
    return not app.requires_factor or bool(user.is_enrolled and device and device.showed_factor)
