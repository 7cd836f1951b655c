"""What `make deploy` checks first: that the settings will fit the parameter Apps as deployed."""

import os
import re
import secrets
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from pathlib import Path

from saltgate_auth.clock import Clock
from saltgate_auth.crypto.keys import Keys
from saltgate_auth.settings.apps import App

from . import deployed, settings_file, stored_settings
from .cli import reporting_errors
from .errors import BadRequest, NoSuchStack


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
    given = [word.partition("=")[2] for word in options.parameters if word.startswith("Apps=")]
    if not (given or options.settings):
        return 0
    old, stored = _present(options)
    new = _listed(given[-1]) if given else old
    apps = stored
    if options.settings:
        # The digests are thrown away, and a new stack has no keys yet.
        keys = Keys(lambda: f'{{"root": "{secrets.token_hex(32)}"}}', Clock())
        present = stored_settings.combined(stored, old | new)
        apps = settings_file.read(options.settings, os.environ, present, keys)
    stored_settings.check(apps, new)
    # The stored settings count until the file is applied, and for good if that fails.
    stored_settings.check(stored, new)
    _check_no_gap(old, new, stored, apps)
    return 0


def _present(options: Namespace) -> tuple[dict[str, str], dict[str, App]]:
    try:
        with deployed.open_stack(options.stack, options.region, options.profile, Clock()) as target:
            return dict(target.services.parameters.apps), stored_settings.load(target.services)
    except NoSuchStack:
        return {}, {}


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
