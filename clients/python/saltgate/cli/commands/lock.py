"""Commands for device lock, devices and second factors."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ...errors import WrongCode
from ...results import NewFactor
from ..output import Result, date, draw_qr_code, fields_of, table
from .changes import after_dry_run, report
from .confirming import Confirming
from .shared import device_label, with_code

if TYPE_CHECKING:
    from ...client import Client


def set_device_lock(client: Client, options: Namespace) -> Result:
    """Turn device lock on, which prints recovery codes, or off."""
    confirming, enabled = Confirming(client, options), options.state == "on"

    def change(keep: list[str]) -> Result:
        unreachable = enabled and confirming.me.contact is None
        codes = confirming.run(lambda proof: client.set_device_lock(proof, enabled, keep=keep))
        result = report(f"Device lock is {options.state}.", codes)
        if unreachable and codes:
            result.lines += [
                "Without a contact or a second factor, only these let a new device in."
            ]
        return result

    return after_dry_run(client, options, change, enabled=enabled)


def devices(client: Client, options: Namespace) -> Result:
    """List the account's devices."""
    found = client.devices()
    rows = [
        [d.device_id, date(d.created_at), device_label(d.device_name, d.current)] for d in found
    ]
    lines = table([["DEVICE", "SINCE", "NAME"], *rows])
    return Result(lines, {"devices": [fields_of(device) for device in found]})


def remove_device(client: Client, options: Namespace) -> Result:
    """Stop trusting a device, and end its sessions."""
    confirming = Confirming(client, options)

    def change(keep: list[str]) -> Result:
        made = confirming.run(
            lambda proof: client.remove_device(proof, options.device_id, keep=keep)
        )
        return report("Removed the device and ended its sessions.", made)

    return after_dry_run(client, options, change, device_id=options.device_id)


def start_totp(client: Client, options: Namespace) -> Result:
    """Print a new key for an authenticator app, to confirm with set-totp --code."""
    setup = client.start_totp()
    draw_qr_code(setup.uri)
    return Result(table([["key", setup.secret], ["uri", setup.uri]]), fields_of(setup))


def set_totp(client: Client, options: Namespace) -> Result:
    """Set up an authenticator app. This turns device lock on, and prints recovery codes."""
    confirming = Confirming(client, options)

    def change(keep: list[str]) -> Result:
        def add(code: str) -> NewFactor:
            return confirming.run(lambda proof: client.set_totp(proof, code, keep=keep))

        confirming.ask()
        if options.code is not None:
            added = add(options.code)
        else:
            setup = client.start_totp()
            how = "Scan the QR code, or enter" if draw_qr_code(setup.uri) else "Enter"
            added = with_code(
                confirming.prompts,
                f"{how} this key in your authenticator app: {setup.secret}",
                WrongCode("Give the app's code to `saltgate set-totp` with --code."),
                add,
            )
        result = report("The authenticator app is set up, and device lock is on.", added)
        result.data["factorId"] = added.factor_id
        return result

    return after_dry_run(client, options, change)


def factors(client: Client, options: Namespace) -> Result:
    """List the account's authenticator app and passkeys."""
    found = client.factors()
    rows = [["FACTOR", "TYPE", "SINCE", "LAST USED", "NAME"]]
    for factor in found:
        used = date(factor.last_used_at) if factor.last_used_at else "never"
        rows.append(
            [factor.factor_id, factor.type, date(factor.created_at), used, factor.name or ""]
        )
    lines = table(rows) if found else ["There is none. `saltgate set-totp` adds one."]
    return Result(lines, {"factors": [fields_of(factor) for factor in found]})


def remove_factor(client: Client, options: Namespace) -> Result:
    """Remove an authenticator app or a passkey."""
    confirming = Confirming(client, options)

    def change(keep: list[str]) -> Result:
        made = confirming.run(
            lambda proof: client.remove_factor(proof, options.factor_id, keep=keep)
        )
        return report("Removed the factor.", made)

    return after_dry_run(client, options, change, factor_id=options.factor_id)
