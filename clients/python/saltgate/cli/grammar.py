"""Each command's own arguments."""

import platform
from argparse import ArgumentParser
from collections.abc import Callable

from . import commands

Add = Callable[..., ArgumentParser]

_TOTP = "the authenticator app's code"


def add_password_stdin(command: ArgumentParser) -> None:
    command.add_argument(
        "--password-stdin",
        action="store_true",
        help="read each password as one line of standard input, and do not prompt",
    )


def add_confirmation(command: ArgumentParser) -> None:
    command.add_argument(
        "--confirm-code", metavar="CODE", help="with no password: the code that confirms this"
    )


def add_policy(command: ArgumentParser) -> None:
    for flag, effect in {
        "--allow-weak-password": "accept a short or common new password",
        "--refuse-names": "refuse a new password that contains the account's or the app's name",
        "--refuse-breached": "refuse a new password that Pwned Passwords lists",
    }.items():
        command.add_argument(flag, action="store_true", help=effect)


def add_removals(command: ArgumentParser) -> None:
    command.add_argument(
        "--dry-run", action="store_true", help="list what else would be removed, and change nothing"
    )
    command.add_argument(
        "--keep", metavar="ID", action="append", default=[], help="spare this; it can be repeated"
    )


def add_account_commands(add: Add) -> None:
    register = add(commands.register, chooses=True)
    register.add_argument("account")
    register.add_argument("--code", help="the code from `send-code register`")
    _add_sign_up(register)

    login = add(commands.login, asks=True)
    login.add_argument("account")
    way = login.add_mutually_exclusive_group()
    way.add_argument("--code", help="a sent code or a recovery code, to pass device lock")
    way.add_argument("--totp", metavar="CODE", help=f"{_TOTP}, to pass device lock")
    _add_device_name(login)
    login.add_argument(
        "--migrate",
        action="store_true",
        help="for an account imported from another system: send the password once, encrypted",
    )

    by_code = add(commands.login_with_code)
    by_code.add_argument("account", metavar="address")
    by_code.add_argument("--code", help="from `send-code login` (default: send one and ask)")
    by_code.add_argument("--totp", metavar="CODE", help=f"{_TOTP} or a recovery code, if needed")
    by_code.add_argument("--user-id", metavar="ID", help="which, if several accounts have it")
    _add_sign_up(by_code)
    _add_device_name(by_code)

    add(commands.me)

    which = add(commands.logout).add_mutually_exclusive_group()
    which.add_argument("--session", metavar="ID", help="end that session instead")
    which.add_argument("--all", action="store_true", help="end every session")

    add(commands.sessions)
    add(commands.refresh)
    add(commands.jwt)
    approve = add(commands.approve)
    approve.add_argument("request", help="the client's /authorize URL")
    approve.add_argument(
        "--consent", action="store_true", help="let a third party have what it asks"
    )
    add(commands.app)
    add(commands.get_salt).add_argument("account")
    change = add(commands.change_password, chooses=True, removes=True, confirms=True)
    change.add_argument("--account", metavar="NAME", help="the name to take, if there is none")
    change.add_argument(
        "--keep-sessions", action="store_true", help="leave the other sessions logged in"
    )
    add(commands.rotate_salt, asks=True)
    add(commands.delete_account, confirms=True)


def add_code_commands(add: Add) -> None:
    step = add(commands.set_contact, confirms=True).add_mutually_exclusive_group(required=True)
    step.add_argument("contact", nargs="?", help="send a code here, then ask for it")
    step.add_argument("--code", help="confirm with a code that was sent already")

    send = add(commands.send_code)
    send.add_argument(
        "purpose", choices=["contact", "device", "reset", "register", "name", "login", "confirm"]
    )
    send.add_argument(
        "to",
        nargs="?",
        help="the account for `device` and `reset`, nothing for `confirm`, else an address",
    )

    verify = add(commands.verify_code)
    verify.add_argument("purpose", choices=["device", "reset"])
    verify.add_argument("account")
    verify.add_argument("--code", help="the code (default: ask for it)")
    verify.add_argument("--method", choices=["totp"], help=f"it is {_TOTP}")

    reset = add(commands.reset_password, chooses=True, removes=True)
    reset.add_argument("account")
    way = reset.add_mutually_exclusive_group()
    way.add_argument("--ticket", help="the ticket in an invitation's link")
    way.add_argument("--code", help="a sent code or a recovery code (default: send one and ask)")
    reset.add_argument("--totp", metavar="CODE", help=f"{_TOTP} (default: ask if it is needed)")


def add_lock_commands(add: Add) -> None:
    add(commands.set_device_lock, confirms=True, removes=True).add_argument(
        "state", choices=["on", "off"]
    )
    add(commands.devices)
    add(commands.remove_device, confirms=True, removes=True).add_argument(
        "device_id", metavar="device"
    )
    add(commands.set_totp, confirms=True, removes=True).add_argument(
        "--code", help="confirm the key that start-totp printed (default: show a key and ask)"
    )
    add(commands.start_totp)
    add(commands.factors)
    add(commands.remove_factor, confirms=True, removes=True).add_argument(
        "factor_id", metavar="factor"
    )


def add_profile_commands(add: Add) -> None:
    add(commands.profile)
    add(commands.update_profile).add_argument("values", metavar="FIELD=VALUE", nargs="+")
    add(commands.accept_terms).add_argument(
        "terms_version", metavar="version", nargs="?", help="default: show the terms and ask"
    )
    add(commands.my_data)
    add(commands.history)
    add(commands.links)
    add(commands.remove_link, confirms=True, removes=True).add_argument("link_id", metavar="link")
    add(commands.consents)
    add(commands.remove_consent).add_argument("consent_id", metavar="consent")


def _add_sign_up(command: ArgumentParser) -> None:
    command.add_argument(
        "--profile", metavar="FIELD=VALUE", action="append", default=[], help="it can be repeated"
    )
    command.add_argument("--accept-terms", metavar="VERSION", help="the version that `app` shows")


def _add_device_name(command: ArgumentParser) -> None:
    command.add_argument(
        "--device-name",
        metavar="NAME",
        default=platform.node()[:128] or None,
        help="what lists call this device (default: the host's name)",
    )


def add_check(command: ArgumentParser) -> None:
    command.add_argument("service", metavar="URL", nargs="?", help="the service (default: --url)")
    who = command.add_mutually_exclusive_group()
    who.add_argument("--contact", metavar="ADDRESS", help="also send a code here, and ask for it")
    who.add_argument(
        "--account", metavar="NAME", help="log in to this account instead; it is not deleted"
    )
    command.add_argument("--origin", help="also see whether a web app there may call the service")
    add_password_stdin(command)
