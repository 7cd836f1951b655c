"""Commands for what the service holds on the user."""

from __future__ import annotations

import json
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from ...errors import BadRequest, NotPossible
from ..output import Result, date, fields_of, table
from ..prompts import Prompts
from .fields import ask_about_terms, values_of

if TYPE_CHECKING:
    from ...client import Client

_MAKERS = {"stranger": "an unknown device", "client": "the app", "operator": "an operator"}


def profile(client: Client, options: Namespace) -> Result:
    """Show the profile."""
    return _shown(client.profile())


def update_profile(client: Client, options: Namespace) -> Result:
    """Change the profile. An empty value removes its field."""
    return _shown(client.update_profile(values_of(client.app(), options.values)))


def accept_terms(client: Client, options: Namespace) -> Result:
    """Accept the app's terms."""
    version, prompts = options.terms_version, Prompts(False)
    if version is None:
        client.me()  # Nobody should read the terms only to hear that they are logged out.
        if not (app := client.app()).terms_version:
            raise NotPossible("This app has no terms to accept.")
        if not prompts.interactive:
            raise BadRequest(f"Name the version: `saltgate accept-terms {app.terms_version}`.")
        version = ask_about_terms(app, prompts)
    client.accept_terms(version)
    return Result([f"Accepted the terms of version {version}."])


def my_data(client: Client, options: Namespace) -> Result:
    """Print all that the service holds on you, as JSON."""
    data = client.my_data()
    return Result(json.dumps(data, indent=2).splitlines(), data)


def history(client: Client, options: Namespace) -> Result:
    """List the account's logins, refusals and changes of the last 90 days."""
    found, rows = list(client.history()), [["TIME", "BY", "WHAT"]]
    for entry in found:
        by = (entry.device or "you") if entry.by == "user" else _MAKERS.get(entry.by, entry.by)
        times = f" ({entry.count} times)" if entry.count > 1 else ""
        rows.append([date(entry.time), by, entry.text + times])
    lines = table(rows) if found else ["Nothing has happened in the last 90 days."]
    return Result(lines, {"entries": [fields_of(entry) for entry in found]})


def _shown(values: dict[str, Any]) -> Result:
    rows = [
        [name, ("yes" if value else "no") if isinstance(value, bool) else str(value)]
        for name, value in values.items()
    ]
    empty = ["The profile is empty. `saltgate update-profile name=NAME` starts it."]
    return Result(table(rows) or empty, {"profile": values})
