"""What every way of signing up must pass: the app's fields, its terms and its hook."""

import re
from collections.abc import Mapping
from functools import partial
from typing import Annotated, Any

import msgspec

from ..call import Call
from ..constants import MAX_ROLES, ROLE
from ..errors import BadRequest
from ..fields import about
from ..settings.apps import App
from ..settings.hooks import Hook
from ..store.users import User, user_key
from . import fields, metadata, records, terms
from .fields import Profile

Values = Mapping[str, Any] | None
TypedProfile = Annotated[dict[str, Any] | None, about("With each of the app's signUpFields.")]
AcceptedTerms = Annotated[str | None, about("The app's termsVersion, if it has one.")]


class Missing(msgspec.Struct, frozen=True):
    fields: list[str]
    terms_version: str | None

    def __bool__(self) -> bool:
        return bool(self.fields or self.terms_version)


def suggestions(app: App, suggested: Values) -> Profile:
    """The user did not type a provider's values, so a bad one is dropped."""
    return fields.valid(app, suggested or {})


def missing(app: App, typed: Values, accept_terms: str | None, suggested: Values = None) -> Missing:
    profile = _profile(app, typed, suggested)
    return Missing(
        [name for name in app.sign_up_fields if name not in profile],
        None if accept_terms == app.terms_version else app.terms_version,
    )


def check(app: App, typed: Values, accept_terms: str | None, suggested: Values = None) -> None:
    """It rests on no account, so it may come before the proofs."""
    terms.check(app, accept_terms)
    if absent := missing(app, typed, accept_terms, suggested).fields:
        raise fields.lacking(absent)


def admit(
    call: Call,
    account_key: str,
    user: User,
    method: str,
    typed: Values,
    accept_terms: str | None,
    suggested: Values = None,
) -> None:
    """Once all proofs have passed and the key is known to be free, just before `create`."""
    app = call.apps[user.bundle_id]
    check(app, typed, accept_terms, suggested)
    # The id that before_token is told in one run must be the one that the last run stores.
    user.user_id = call.memory.answers.setdefault("userId", user.user_id)
    terms.accept(app, user, call.now)
    if profile := _profile(app, typed, suggested):
        records.put_profile(call.tx, account_key, user, profile)
    if app.hooks.before_sign_up:
        _ask(call, app.hooks.before_sign_up, account_key, user, method, profile)


def fill(call: Call, account_key: str, user: User, suggested: Values) -> None:
    """At a provider's first login to an account that exists."""
    stored = records.profile(call.tx, account_key, user)
    if (filled := suggestions(call.apps[user.bundle_id], suggested) | stored) != stored:
        call.tx.hold(user_key(account_key))
        records.put_profile(call.tx, account_key, user, filled)


def _profile(app: App, typed: Values, suggested: Values) -> Profile:
    return suggestions(app, suggested) | fields.checked(app, typed or {})


def _ask(
    call: Call, hook: Hook, account_key: str, user: User, method: str, profile: Profile
) -> None:
    from ..hooks import asking  # Other apps do not pay for loading it.

    data = {
        "bundleId": user.bundle_id,
        "account": user.account or None,
        "contact": user.contact,
        "method": method,
        "profile": profile,
    }
    ask = partial(asking.ask, hook, "before_sign_up", data, asking.SignUpAnswer, call.deadline)
    answer = call.outside("before_sign_up", ask)
    user.roles = list(dict.fromkeys([*user.roles, *(answer.roles or [])]))
    if len(user.roles) > MAX_ROLES or not all(re.fullmatch(ROLE, role) for role in user.roles):
        raise asking.failure("before_sign_up", "BadRoles")
    try:
        if values := metadata.merged({}, answer.metadata or {}):
            records.put_metadata(call.tx, call.apps[user.bundle_id], account_key, user, values)
    except BadRequest:
        raise asking.failure("before_sign_up", "MetadataTooLarge") from None
