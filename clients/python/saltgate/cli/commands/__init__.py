"""One function for each command. Its name is the command's, and its docstring is the help."""

from .accounts import (
    app,
    change_password,
    delete_account,
    get_salt,
    me,
    register,
    reset_password,
    rotate_salt,
)
from .codes import send_code, set_contact, verify_code
from .lock import (
    devices,
    factors,
    remove_device,
    remove_factor,
    set_device_lock,
    set_totp,
    start_totp,
)
from .logins import approve, jwt, login, logout, refresh, sessions

__all__ = [
    "app",
    "approve",
    "change_password",
    "delete_account",
    "devices",
    "factors",
    "get_salt",
    "jwt",
    "login",
    "logout",
    "me",
    "refresh",
    "register",
    "remove_device",
    "remove_factor",
    "reset_password",
    "rotate_salt",
    "send_code",
    "sessions",
    "set_contact",
    "set_device_lock",
    "set_totp",
    "start_totp",
    "verify_code",
]
