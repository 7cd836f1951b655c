"""`find`, and how every command on one account comes by it."""

from argparse import Namespace
from contextlib import suppress
from typing import Any

import msgspec

from saltgate.cli.output import Result, date, table
from saltgate_auth.constants import MAX_LISTED_SESSIONS
from saltgate_auth.delivery import contacts
from saltgate_auth.errors import BadRequest as BadValue
from saltgate_auth.errors import UnknownApp
from saltgate_auth.history import telling
from saltgate_auth.login import lock
from saltgate_auth.migration.offer import is_waiting
from saltgate_auth.operator import profiles
from saltgate_auth.operator.actor import Account
from saltgate_auth.operator.finding import by_contact, by_user_id
from saltgate_auth.profiles.metadata import as_text
from saltgate_auth.settings.apps import App
from saltgate_auth.store import listing, rows
from saltgate_auth.store.users import Passkey, User

from .. import finding
from ..errors import BadRequest, NoSuchAccount
from ..target import Target

NO_NAME = "(no name)"
_HISTORY_LINES = 20


def find(target: Target, options: Namespace) -> Result:
    """Show an account, by its name, its userId or a contact of the last 30 days."""
    account, *others = _matches(target, options)
    data = _facts(target, account)
    lines = _lines(data)
    if others:
        data["others"] = [identity(other.user) for other in others]
        found = [[o["userId"], o["account"] or NO_NAME, o["bundleId"]] for o in data["others"]]
        lines += ["", "These have that contact too, or had it in the last 30 days:"]
        lines += table([["USER ID", "ACCOUNT", "APP"], *found])
    return Result(lines, data)


def chosen(target: Target, options: Namespace) -> Account:
    """Never by a contact, which several accounts may share."""
    if options.user_id is not None:
        return finding.by_user_id(target, options.user_id)
    return finding.by_name(target, options.account, options.app)


def identity(user: User) -> dict[str, str]:
    return {"userId": user.user_id, "account": user.account, "bundleId": user.bundle_id}


def password_state(user: User, app: App | None) -> str:
    if is_waiting(user, app.scheme if app else user.scheme):
        return "not moved"
    return "set" if user.verifier else "none"


def _matches(target: Target, options: Namespace) -> list[Account]:
    if options.contact is not None:
        return finding.by_contact(target, contacts.normalize(options.contact), options.app)
    if options.account is None:
        return [chosen(target, options)]
    # An operator pastes whatever the user or the log gave them.
    others: list[Account] = []
    with suppress(BadValue):
        apps = [options.app] if options.app else target.apps()
        others = by_contact(target, apps, contacts.normalize(options.account))
    try:
        named = chosen(target, options)
    except (NoSuchAccount, BadRequest, UnknownApp):
        if with_id := by_user_id(target, options.app, options.account.strip()):
            return [with_id]
        if not others:
            raise
        return others
    return [named, *(other for other in others if other.account_key != named.account_key)]


def _facts(target: Target, account: Account) -> dict[str, Any]:
    user, services = account.user, target.services
    app = target.apps().get(user.bundle_id)
    sessions = listing.sessions(
        services.tables, account.account_key, user, target.deadline(), MAX_LISTED_SESSIONS
    )
    profile, metadata = profiles.read(target, account)
    return {
        **identity(user),
        "scheme": user.scheme,
        "createdAt": user.created_at,
        "disabled": user.disabled,
        "password": password_state(user, app),
        "contact": user.contact,
        "pastContacts": [
            {"contact": past.contact, "replacedAt": past.replaced_at}
            for past in user.recent_contacts(services.clock.now())[::-1]
        ],
        "roles": user.roles,
        "profile": profile,
        "metadata": metadata,
        "termsVersion": user.terms_version,
        "termsAcceptedAt": user.terms_accepted_at,
        "deviceLock": lock.is_on(app or App(), user),
        "recoveryCodesLeft": len(user.recovery_digests),
        "factors": [
            {
                "factorId": factor.id,
                "type": "passkey" if isinstance(factor, Passkey) else "totp",
                "name": factor.name if isinstance(factor, Passkey) else None,
                "createdAt": factor.created_at,
                "lastUsedAt": factor.last_used_at,
            }
            for factor in (user.totp, *user.passkeys)
            if factor
        ],
        "links": [
            {"linkId": k.id, "provider": k.provider, "email": k.email, "createdAt": k.created_at}
            for k in user.links
        ],
        "devices": [
            {"deviceId": d.id, "deviceName": d.name, "createdAt": d.created_at}
            for d in user.devices[::-1]
        ],
        "sessions": [
            {
                "sessionId": s.session_id,
                "deviceId": s.device_id,
                "deviceName": s.device_name,
                "createdAt": s.created_at,
                **({"clientId": s.client_id} if s.client_id else {}),
            }
            for s in sessions.live
        ],
        "history": _history(target, account),
    }


def _history(target: Target, account: Account) -> Any:
    """Its newest page."""
    tables, key, user = target.services.tables, account.account_key, account.user
    if rows.TABLE not in tables.names:
        return []
    page = telling.history(tables, key, user, None, target.deadline(), names_makers=True)
    return msgspec.to_builtins(page.entries)


def _history_row(entry: dict[str, Any]) -> list[str]:
    by = entry["by"]
    maker = {"user": "the user", "stranger": "an unknown device"}.get(by["type"], by["type"])
    parts = [f"{maker} {by.get('name') or by.get('id') or ''}".strip()]
    parts += [
        f"{word} {entry[key]}"
        for key, word in (("device", "on"), ("client", "for"))
        if key in entry
    ]
    repeats = f" ({entry['count']} times that day)" if entry["count"] > 1 else ""
    return [date(entry["time"]), entry["text"] + repeats, " ".join(parts)]


def _profile_rows(data: dict[str, Any]) -> list[list[str]]:
    found = [
        [f"profile.{name}", value if isinstance(value, str) else as_text(value)]
        for name, value in data["profile"].items()
    ]
    if data["metadata"]:
        found.append(["metadata", as_text(data["metadata"])])
    if data["termsVersion"]:
        found.append(["terms", f"{data['termsVersion']}, accepted {date(data['termsAcceptedAt'])}"])
    return found


def _lines(data: dict[str, Any]) -> list[str]:
    locked = f"on, with {data['recoveryCodesLeft']} recovery codes left"
    lines = table(
        [
            ["account", data["account"] or NO_NAME],
            ["app", f"{data['bundleId']} ({data['scheme']})"],
            ["user id", data["userId"]],
            ["since", date(data["createdAt"])],
            ["state", "disabled" if data["disabled"] else "enabled"],
            ["contact", data["contact"] or "none"],
            ["device lock", locked if data["deviceLock"] else "off"],
            ["password", data["password"]],
            ["roles", ", ".join(data["roles"]) or "none"],
            *_profile_rows(data),
        ]
    )
    past = [[one["contact"], date(one["replacedAt"])] for one in data["pastContacts"]]
    factors = [
        [f["factorId"], date(f["createdAt"]), f["type"], f["name"] or ""] for f in data["factors"]
    ]
    links = [
        [k["linkId"], date(k["createdAt"]), k["provider"], k["email"] or ""] for k in data["links"]
    ]
    devices, sessions = (
        [[one[key], date(one["createdAt"]), one["deviceName"] or "unnamed"] for one in data[kind]]
        for kind, key in (("devices", "deviceId"), ("sessions", "sessionId"))
    )
    for heading, some in (
        (["EARLIER CONTACT", "UNTIL"], past),
        (["FACTOR", "SINCE", "TYPE", "NAME"], factors),
        (["LINK", "SINCE", "PROVIDER", "ADDRESS"], links),
        (["DEVICE", "SINCE", "NAME"], devices),
        (["SESSION", "SINCE", "NAME"], sessions),
        (["WHEN", "HISTORY", "BY"], [*map(_history_row, data["history"][:_HISTORY_LINES])]),
    ):
        lines += ["", *table([heading, *some])] if some else []
    return lines
