"""An account's links to outside providers, and the look-ups that lead from them."""

import secrets

from ..call import Call
from ..constants import MAX_LINKS
from ..crypto.keys import Keys
from ..errors import AccountExists, WrongState
from ..services import Services
from ..settings.apps import App
from ..store.links import Identity, Link
from ..store.lookups import link_key
from ..store.transaction import Transaction
from ..store.users import User, user_key
from . import lookups


def of(user: User, identity: Identity) -> Link | None:
    return next((one for one in user.links if set(one.subjects) & set(identity.subjects)), None)


def holder(tx: Transaction, keys: Keys, identity: Identity) -> lookups.Found | None:
    leads = [link_key(keys, identity.bundle_id, subject) for subject in identity.subjects]
    tx.load(*leads)
    found = (one for lead in leads for one in lookups.follow(tx, lead))
    return next((one for one in found if of(one[1], identity)), None)


def add(
    tx: Transaction, keys: Keys, account_key: str, user: User, identity: Identity, by: str | None
) -> Link:
    """Or bring the link up to date, if the account has it. That writes nothing, as a rule."""
    link = of(user, identity)
    if link is None:
        if holder(tx, keys, identity):
            raise AccountExists("Another account has this link. Log in to it, and remove it there.")
        if len(user.links) >= MAX_LINKS:
            raise WrongState(f"An account has at most {MAX_LINKS} links. Remove one first.")
        link = Link(
            id=secrets.token_hex(8),
            provider=identity.provider,
            subjects=[],
            created_at=int(tx.now),
            added_by=by,
        )
        user.links.append(link)
    new = [subject for subject in identity.subjects if subject not in link.subjects]
    token, email = identity.revocation_token or link.revocation_token, identity.email or link.email
    if new or (token, email, identity.provider) != (
        link.revocation_token,
        link.email,
        link.provider,
    ):
        link.subjects += new
        link.revocation_token, link.email, link.provider = token, email, identity.provider
        if new:
            lookups.add(tx, keys, account_key, user)
        tx.put(user_key(account_key), user)
    return link


def remove(tx: Transaction, keys: Keys, account_key: str, user: User, gone: list[Link]) -> None:
    """The caller writes the account."""
    user.links = [link for link in user.links if link not in gone]
    subjects = [subject for link in gone for subject in link.subjects]
    lookups.remove(tx, account_key, [link_key(keys, user.bundle_id, one) for one in subjects])


def revoke(services: Services, app: App, gone: list[Link]) -> None:
    """Once the links have gone. Raises an Outage if a provider did not take its token back."""
    if with_tokens := [link for link in gone if link.revocation_token]:
        from ..providers import revoking  # No other account pays for loading it.

        revoking.revoke(services, app, with_tokens)


def revoke_afterwards(call: Call, user: User, gone: list[Link]) -> None:
    app = call.apps[user.bundle_id]
    call.afterwards_try(lambda: revoke(call.services, app, gone), "ProviderFailures")
