"""/profile and /acceptTerms."""

from typing import Annotated, Any

from ..call import Call
from ..crypto import tokens
from ..errors import Forbidden, WrongState
from ..fields import Body, Reply, about
from ..login import callers
from ..profiles import fields, records, terms
from ..routes import route
from ..store import events
from ..store.users import user_key


class ProfileChange(Body):
    profile: Annotated[dict[str, Any], about("The fields to change. Null removes one.")]


class OwnProfile(Reply):
    profile: fields.Profile


class Acceptance(Body):
    accept_terms: Annotated[str | None, about("The termsVersion that the user was shown.")] = None


@route("profile", token=True, read_only=True)
def get_profile(call: Call, body: Body) -> OwnProfile:
    """The account's profile."""
    caller, stored = _caller_with_profile(call)
    return OwnProfile(fields.valid(caller.app, stored))


@route("setProfile", token=True)
def set_profile(call: Call, body: ProfileChange) -> OwnProfile:
    """Merge fields into the profile."""
    caller, stored = _caller_with_profile(call)
    profile = fields.merged(caller.app, stored, body.profile)
    if removed := [one for one in caller.app.sign_up_fields if one in stored.keys() - profile]:
        raise fields.lacking(removed)
    if profile != stored:
        callers.hold(call, caller)
        records.put_profile(call.tx, caller.account_key, caller.user, profile)
        events.emit(call.tx, "account.updated", caller.user)
    return OwnProfile(fields.valid(caller.app, profile))


@route("acceptTerms", token=True, refusals=(Forbidden, WrongState))
def accept_terms(call: Call, body: Acceptance) -> Reply:
    """Record that the user accepts the app's present terms."""
    caller = callers.by_token(call)
    if caller.app.terms_version is None:
        raise WrongState("This app has no terms_version, so there is nothing to accept.")
    if body.accept_terms is not None:
        terms.check(caller.app, body.accept_terms)
    if terms.are_due(caller.app, caller.user):
        callers.hold(call, caller)
        terms.accept(caller.app, caller.user, call.now)
        call.tx.put(user_key(caller.account_key), caller.user)
    return Reply()


def _caller_with_profile(call: Call) -> tuple[callers.Caller, fields.Profile]:
    if token := tokens.read(call.keys, tokens.ACCESS, callers.authorization(call)[1]):
        call.tx.load_with_next(records.profile_key(token.account_key))
    caller = callers.by_token(call)
    return caller, records.profile(call.tx, caller.account_key, caller.user)
