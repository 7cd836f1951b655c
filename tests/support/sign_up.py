"""Apps that are not open, and signing up to one."""

from tests.support.wire import Account, Device

SETTINGS = """
[apps.verified]
sign_up = "verified"

[apps.verified-hmac]
sign_up = "verified"
scheme = "hmac-time"

[apps.invited]
sign_up = "invited"
"""


def signed_up(stack, name, app="verified"):
    """A device that has registered with a code, and logged in."""
    device = Device(stack, Account(name, app))
    device.register(code=device.code("register")).ok()
    return device.logged_in()
