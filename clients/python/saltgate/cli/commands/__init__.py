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
from .links import consents, links, remove_consent, remove_link
from .lock import (
    devices,
    factors,
    remove_device,
    remove_factor,
    set_device_lock,
    set_totp,
    start_totp,
)
from .logins import approve, jwt, login, login_with_code, logout, refresh, sessions
from .profiles import accept_terms, history, my_data, profile, update_profile

__all__ = [
    "accept_terms",
    "app",
    "approve",
    "change_password",
    "consents",
    "delete_account",
    "devices",
    "factors",
    "get_salt",
    "history",
    "jwt",
    "links",
    "login",
    "login_with_code",
    "logout",
    "me",
    "my_data",
    "profile",
    "refresh",
    "register",
    "remove_consent",
    "remove_device",
    "remove_factor",
    "remove_link",
    "reset_password",
    "rotate_salt",
    "send_code",
    "sessions",
    "set_contact",
    "set_device_lock",
    "set_totp",
    "start_totp",
    "update_profile",
    "verify_code",
]
