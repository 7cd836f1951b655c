"""/myData. Each section names what it shows, so that a new secret never gets here by itself."""

from collections.abc import Callable
from typing import Any

import msgspec

from ..call import Call
from ..fields import Body, Reply
from ..history import telling
from ..login import callers, lock
from ..login.callers import Caller
from ..oauth import consent
from ..profiles import records
from ..routes import route
from ..store import listing

_MOST_SESSIONS, _MOST_HISTORY = 1000, 5000


def _account(call: Call, caller: Caller) -> object:
    user = caller.user
    return {
        "userId": user.user_id,
        "bundleId": user.bundle_id,
        "account": user.account,
        "createdAt": user.created_at,
        "contact": user.contact,
        "pastContacts": [
            {"contact": one.contact, "replacedAt": one.replaced_at} for one in user.past_contacts
        ],
        "language": user.language,
        "roles": user.roles,
        "hasPassword": user.has_password,
        "deviceLock": lock.is_on(caller.app, user),
        "recoveryCodesLeft": len(user.recovery_digests),
    }


def _terms(call: Call, caller: Caller) -> object:
    user = caller.user
    return user.terms_version and {
        "version": user.terms_version,
        "acceptedAt": user.terms_accepted_at,
    }


def _devices(call: Call, caller: Caller) -> object:
    return [
        {
            "deviceId": one.id,
            "deviceName": one.name,
            "createdAt": one.created_at,
            "loggedInAt": int(one.logged_in_at) or None,
        }
        for one in reversed(caller.user.devices)
    ]


def _factors(call: Call, caller: Caller) -> object:
    user = caller.user
    return [
        {
            "factorId": one.id,
            "type": "totp" if one is user.totp else "passkey",
            "name": getattr(one, "name", None),
            "createdAt": one.created_at,
            "lastUsedAt": one.last_used_at,
        }
        for one in (user.totp, *user.passkeys)
        if one
    ]


def _links(call: Call, caller: Caller) -> object:
    return [
        {
            "linkId": one.id,
            "provider": one.provider,
            "subjects": [{"issuer": issuer, "subject": name} for issuer, name in one.subjects],
            "email": one.email,
            "createdAt": one.created_at,
        }
        for one in caller.user.links
    ]


def _sessions(call: Call, caller: Caller) -> object:
    tables, user = call.services.tables, caller.user
    found = listing.sessions(tables, caller.account_key, user, call.deadline, _MOST_SESSIONS)
    return [
        {
            "sessionId": one.session_id,
            "deviceId": one.device_id,
            "deviceName": one.device_name,
            "clientId": one.client_id,
            "createdAt": one.created_at,
            "amr": one.amr,
        }
        for one in found.live
    ]


def _history(call: Call, caller: Caller) -> object:
    tables, user = call.services.tables, caller.user
    return telling.own_entries(tables, caller.account_key, user, call.deadline, _MOST_HISTORY)


SECTIONS: dict[str, Callable[[Call, Caller], object]] = {
    "account": _account,
    "profile": lambda call, caller: records.profile(call.tx, caller.account_key, caller.user),
    "metadata": lambda call, caller: records.metadata(call.tx, caller.account_key, caller.user),
    "terms": _terms,
    "devices": _devices,
    "factors": _factors,
    "links": _links,
    "sessions": _sessions,
    "consents": consent.listed,
    "history": _history,
}
# Made from them, so that the OpenAPI file lists each.
MyData: Any = msgspec.defstruct("MyData", list(SECTIONS), bases=(Reply,), module=__name__)


@route("myData", token=True)
def my_data(call: Call, body: Body) -> MyData:
    """All that the service holds on the caller, but no secret."""
    caller = callers.by_token(call)
    call.tx.load(*records.keys(caller.account_key))
    return MyData(*(section(call, caller) for section in SECTIONS.values()))
