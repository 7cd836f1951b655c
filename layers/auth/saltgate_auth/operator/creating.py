"""Making an account whole, as a backend or the console asks for it."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..accounts import lifecycle
from ..delivery import contacts
from ..errors import AccountExists, BadRequest
from ..history import entries
from ..profiles import fields, records
from ..profiles.metadata import merged
from ..schemes.base import Credential
from ..store.transaction import Transaction
from ..store.users import user_key
from . import access, finding, inviting
from .actor import Account, Actor, Done


def create(
    actor: Actor,
    bundle_id: str,
    name: str,
    *,
    contact: str | None,
    credential: Credential | None,
    profile: Mapping[str, Any],
    metadata: Mapping[str, Any],
    roles: Sequence[str],
    language: str | None,
    invite: bool,
) -> Done:
    """A name that is taken changes nothing, so a repeat neither doubles nor opens an account."""
    app, log = actor.app(bundle_id), actor.open_audit()
    if invite and credential:
        raise BadRequest("An invitation lets its reader set the password. Send only one of them.")
    user = lifecycle.new_user(bundle_id, app, name, actor.services.clock.now())
    user.language, user.roles = inviting.known_language(app, language), access.checked_roles(roles)
    user.contact = None if contact is None else contacts.normalize(contact)
    if invite or app.sign_up == "verified":
        user.contact = inviting.contact_of_new(app, name, user.contact)
    if invite:
        inviting.reachable(actor, app, user.contact or "")
    profile, metadata = fields.merged(app, {}, profile), merged({}, metadata)

    def flow(tx: Transaction) -> Account:
        account_key = finding.account_key_of(actor, tx, bundle_id, name)
        if holder := tx.get(user_key(account_key)):
            advice = "An account has this name, and was left as it is."
            raise AccountExists(advice, userId=holder.user_id)
        if profile:
            records.put_profile(tx, account_key, user, dict(profile))
        if metadata:
            records.put_metadata(tx, app, account_key, user, dict(metadata))
        lifecycle.create(tx, actor.services.keys, account_key, user, credential)
        event = "adminInvite" if invite else "adminCreate"
        entries.add(tx, account_key, user, entries.Entry(event=event, by=log.maker))
        return Account(account_key, user)

    with log.around("adminCreate", user):
        done = Done(actor, actor.transact(flow), user)
    if invite:
        inviting.send(done, app, None)
    return done
