"""What `make deploy` checks first: that the settings will fit the parameters as deployed.

It prints NAME=VALUE for a parameter that the settings need changed.
"""

import os
import re
import secrets
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from saltgate.cli.output import note
from saltgate_auth.clock import Clock
from saltgate_auth.crypto.keys import Keys
from saltgate_auth.errors import Outage
from saltgate_auth.settings.apps import App

from . import deployed, migrate_memory, settings_file, stored_settings, webhook_polling
from .cli import reporting_errors
from .errors import AdminError, BadRequest, NoSuchStack


def main(argv: list[str]) -> int:
    parser = ArgumentParser(prog="python -m saltgate_admin.before_deploy", description=__doc__)
    parser.add_argument("--stack", required=True)
    parser.add_argument("--region")
    parser.add_argument("--profile")
    parser.add_argument("--settings", type=Path, help="the file that is applied afterwards")
    parser.add_argument("parameters", nargs="*", metavar="NAME=VALUE")
    options = parser.parse_args(argv)
    return reporting_errors(lambda: _check(options), as_json=False)


def _check(options: Namespace) -> int:
    given = dict(word.split("=", 1) for word in options.parameters)
    must_open = bool("Apps" in given or options.settings)
    old, stored, memory, webhooks = _present(options, must_open=must_open)
    new = _listed(given["Apps"]) if "Apps" in given else old
    apps = stored
    if stored is not None and ("Apps" in given or options.settings):
        apps = _checked_settings(options.settings, old, new, stored)
    wanted = migrate_memory.for_deployment(memory, apps)
    if "MigrateMemory" not in given and wanted != (memory or ""):
        print(f"MigrateMemory={wanted}")
        if wanted:
            note(migrate_memory.RAISED)
    if "Webhooks" not in given and webhook_polling.is_lacking(webhooks, apps):
        print("Webhooks=on")
    return 0


def _checked_settings(
    file: Path | None, old: dict[str, str], new: dict[str, str], stored: dict[str, App]
) -> dict[str, App]:
    apps = stored
    if file:
        # The digests are thrown away, and a new stack has no keys yet.
        keys = Keys(lambda: f'{{"root": "{secrets.token_hex(32)}"}}', Clock())
        present = stored_settings.combined(stored, old | new)
        apps = settings_file.read(file, os.environ, present, keys)
    stored_settings.check(apps, new)
    # The stored settings count until the file is applied, and for good if that fails.
    stored_settings.check(stored, new)
    _check_no_gap(old, new, stored, apps)
    return apps


def _present(
    options: Namespace, *, must_open: bool
) -> tuple[dict[str, str], dict[str, App] | None, str | None, str | None]:
    """The stack's Apps, its stored settings if they can be read, MigrateMemory and Webhooks."""
    try:
        with deployed.open_stack(options.stack, options.region, options.profile, Clock()) as target:
            try:
                stored = stored_settings.load(target.services)
            except (AdminError, Outage):
                if must_open:
                    raise
                stored = None  # This deployment may be the cure.
            listed = dict(target.services.parameters.apps)
            return listed, stored, target.migrate_memory, target.webhooks
    except NoSuchStack:
        return {}, {}, "", None


def _listed(parameter: str) -> dict[str, str]:
    entries = re.findall(r"([\w.-]+)(?::([\w-]+))?", parameter)
    return {bundle_id: scheme or "signed-time" for bundle_id, scheme in entries}


def _check_no_gap(
    old: Mapping[str, str],
    new: Mapping[str, str],
    stored: Mapping[str, App],
    apps: Mapping[str, App],
) -> None:
    """Until `apply`, such an app would be unknown, and its scheme would be forgotten."""
    if moving := [name for name in old if name not in new and name in apps and name not in stored]:
        raise BadRequest(
            f"{', '.join(moving)} would leave the parameter Apps before the stack has settings for "
            "it, and its users would be shut out. To move it with no outage: (1) run `saltgate "
            "admin apply` on the file, with no sign_up or second_factor for that app; (2) a minute "
            "later, put those keys back and run this deployment again."
        )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
