"""The tables under [apps]."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Any, get_args

from saltgate_auth.settings.apps import (
    AccountKind,
    App,
    CognitoPool,
    SchemeName,
    SecondFactor,
    SignUp,
)

from . import clients, logo, messages, urls
from .sources import SECRET_ADVICE, SECRET_KEYS, Sources
from .table import Mistake, Table, between, matching, one_of, words

KEYS = App.__struct_fields__
JWT_SECONDS = (10, 86400)
_BUNDLE_ID = r"[A-Za-z0-9][A-Za-z0-9._-]{0,254}"
_MOST_ORIGINS = 20


def read_all(top: Table, sources: Sources, present: Mapping[str, App]) -> dict[str, App]:
    misplaced = 'It belongs under a heading like [apps."com.example.app"].'
    top.allow(["apps"], **dict.fromkeys(KEYS, misplaced))
    found = {}
    if table := top.table("apps"):
        for bundle_id in table.values:
            if bundle_id in KEYS and not isinstance(table.values[bundle_id], dict):
                table.refuse(bundle_id, f"is not an app. {misplaced}")
            elif not re.fullmatch(_BUNDLE_ID, bundle_id):
                table.refuse(bundle_id, "a bundleId is up to 255 ASCII letters, digits and . _ -")
            elif (entry := table.table(bundle_id)) and not entry.lost_its_quotes(KEYS):
                found[bundle_id] = _read(entry, sources, present.get(bundle_id, App()))
    return found


def _read(table: Table, sources: Sources, present: App) -> App:
    table.allow(KEYS, **dict.fromkeys(clients.KEYS, "It belongs to one of the app's clients."))
    wording = messages.read_all(part) if (part := table.table("messages")) else {}
    given: dict[str, Any] = {
        "name": table.get("name", str, words(64)),
        "scheme": table.get("scheme", str, one_of(*get_args(SchemeName))) or present.scheme,
        "sign_up": table.get("sign_up", str, one_of(*get_args(SignUp))),
        "second_factor": table.get("second_factor", str, one_of(*get_args(SecondFactor))),
        "language": table.get("language", str, partial(messages.default_language, added=wording)),
        "jwt_seconds": table.get("jwt_seconds", int, between(*JWT_SECONDS)),
        "migration": table.get("migration", bool),
        "account_kind": table.get("account_kind", str, one_of(*get_args(AccountKind))),
        "color": table.get("color", str, _color),
        "logo": table.get("logo", str, partial(logo.read, folder=sources.folder)),
        "home_url": table.get("home_url", str, urls.web_url),
        "passkey_domain": table.get("passkey_domain", str, urls.passkey_domain),
        "passkey_origins": table.texts("passkey_origins", urls.passkey_origin, _MOST_ORIGINS),
        "refuse_names_in_passwords": table.get("refuse_names_in_passwords", bool),
        "refuse_breached_passwords": table.get("refuse_breached_passwords", bool),
        "messages": wording,
    }
    if part := table.table("cognito"):
        given["cognito"] = _cognito(part, sources, present.cognito)
    if part := table.table("clients"):
        given["clients"] = clients.read_all(part, sources, present.clients)
    app = App(**{key: value for key, value in given.items() if value is not None})
    if app.sign_up == "verified" and app.account_kind == "name":
        table.refuse("account_kind", 'must be email, phone or contact, as sign_up is "verified".')
    return app


def _color(text: str) -> str:
    digits = text.strip().lower().removeprefix("#")
    if not re.fullmatch("([0-9a-f]{3}){1,2}", digits):
        raise Mistake('must be a colour in hex, like "#0a7f5a".')
    return "#" + (digits if len(digits) == 6 else "".join(digit * 2 for digit in digits))


def _cognito(table: Table, sources: Sources, present: CognitoPool | None) -> CognitoPool:
    if table.allow(("region", "client_id", *SECRET_KEYS), **SECRET_ADVICE):
        for key in ("region", "client_id"):
            if key not in table.values:
                table.refuse(key, "is missing.")
    region = matching(r"[a-z]{2,4}(-[a-z]+)+-\d+", "an AWS region, like eu-west-1")
    client_id = matching(r"[\w+]{1,128}", "the id of the pool's app client, not of the pool")
    return CognitoPool(
        region=table.get("region", str, region) or "",
        client_id=table.get("client_id", str, client_id) or "",
        client_secret=sources.secret(table, present.client_secret if present else None, str),
    )
