"""The step signUp, and the account that a first login makes. It has no password."""

from ..accounts import lifecycle, lookups, names
from ..errors import Forbidden
from ..limits import addresses
from ..login.request import Login
from ..profiles import sign_up
from ..store.users import user_key
from .attempt import Running


def create(running: Running, body: Login) -> lookups.Found:
    call, attempt, app = running.call, running.attempt, running.app
    identity = attempt.identity
    if app.sign_up == "invited":
        advice = "There is no such account, and this app's are by invitation. Ask its team."
        raise Forbidden(advice, reason="invited")
    suggested = identity.profile if identity else None
    if missing := sign_up.missing(app, body.profile, body.accept_terms, suggested):
        running.pause(
            "signUp",
            fields=missing.fields,
            termsVersion=missing.terms_version,
            profile=sign_up.suggestions(app, suggested),
        )

    account_key, name = lifecycle.random_key(), ""
    if attempt.contact:
        # Someone who never confirmed the address may hold it as a name, and keeps it.
        free = names.find(call.tx, call.keys, attempt.bundle_id, names.fold(attempt.contact))
        if not call.tx.exists(user_key(free)):
            account_key, name = free, attempt.contact
    user = lifecycle.new_user(attempt.bundle_id, app, name, call.now)
    user.contact, user.language = attempt.contact, call.language(app, body.language)
    if identity:  # A sent code was counted when it was asked for.
        addresses.count_sign_up(call)
    method = identity.provider if identity else "code"
    sign_up.admit(call, account_key, user, method, body.profile, body.accept_terms, suggested)
    lifecycle.create(call.tx, call.keys, account_key, user)
    return account_key, user
