"""Commands for the providers that open the account, and the clients that may use it."""

from __future__ import annotations

from argparse import Namespace
from typing import TYPE_CHECKING

from ..output import Result, date, fields_of, table
from .changes import after_dry_run, report
from .confirming import Confirming

if TYPE_CHECKING:
    from ...client import Client


def links(client: Client, options: Namespace) -> Result:
    """List the providers that the account can log in with."""
    found = client.links()
    rows = [[one.link_id, date(one.created_at), one.name, one.email or ""] for one in found]
    lines = table([["LINK", "SINCE", "PROVIDER", "ADDRESS"], *rows])
    none = ["There is none. If the app has providers, its account page adds one."]
    return Result(lines if found else none, {"links": [fields_of(one) for one in found]})


def remove_link(client: Client, options: Namespace) -> Result:
    """Stop a provider from opening the account."""
    confirming = Confirming(client, options)

    def change(keep: list[str]) -> Result:
        made = confirming.run(lambda proof: client.remove_link(proof, options.link_id, keep=keep))
        return report("Removed the link.", made)

    return after_dry_run(client, options, change, link_id=options.link_id)


def consents(client: Client, options: Namespace) -> Result:
    """List the other people's clients that you have let use the account."""
    found, rows = client.consents(), [["CONSENT", "SINCE", "CLIENT", "SCOPES"]]
    for one in found:
        name = f'"{one.client_name}" (its own word)' if one.unlisted else one.client_name
        rows.append([one.consent_id, date(one.created_at), name, " ".join(one.scopes)])
    lines = table(rows) if found else ["There is none."]
    return Result(lines, {"consents": [fields_of(one) for one in found]})


def remove_consent(client: Client, options: Namespace) -> Result:
    """Withdraw a consent, and end that client's sessions."""
    client.remove_consent(options.consent_id)
    return Result(["Withdrew the consent and ended that client's sessions."])
