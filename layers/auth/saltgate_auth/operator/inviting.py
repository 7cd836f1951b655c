"""Accounts with no password, whose owners are asked to set one: new ones, and recovered ones."""

from urllib.parse import quote, urlencode

import msgspec

from ..accounts import consents, lifecycle, links, names, notices
from ..codes import sent_codes, tickets
from ..constants import INVITATION_SECONDS
from ..delivery import channels, contacts, languages
from ..delivery.wording import BUILT_IN, Kind
from ..errors import AccountExists, BadRequest, NotSent, Outage, WrongState
from ..history import entries
from ..settings.apps import App
from ..store.transaction import Transaction
from ..store.transient import Ticket
from ..store.users import User, user_key
from . import access, finding
from .actor import Account, Actor, Done, change


def invite(
    actor: Actor, bundle_id: str, name: str, contact: str | None, language: str | None
) -> tuple[Done, bool]:
    """And whether the account is new. One that still has no password is invited again."""
    app = actor.app(bundle_id)
    contact = contact and reachable(actor, app, contact)
    new = lifecycle.new_user(bundle_id, app, name, actor.services.clock.now())
    new.language = known_language(app, language)

    def create(tx: Transaction) -> Account:
        account_key = finding.account_key_of(actor, tx, bundle_id, name)
        if user := tx.get(user_key(account_key)):
            _check_still_invited(user, contact)
            return Account(account_key, user)
        new.contact = reachable(actor, app, contact_of_new(app, name, contact))
        lifecycle.create(tx, actor.services.keys, account_key, new)
        entries.add(tx, account_key, new, entries.Entry(event="adminInvite", by=log.maker))
        return Account(account_key, new)

    log = actor.open_audit()
    try:
        account = actor.transact(create)
    except (Outage, KeyboardInterrupt):
        log.record("adminInvite", new, Outage.rc)
        raise
    log.record("adminInvite", account.user)
    done = Done(actor, account, account.user)
    send(done, app, new.language)
    return done, account.user is new


def invite_again(actor: Actor, account: Account, language: str | None) -> Done:
    """Only at the account's own contact, so that the inviter gains no way in."""
    app = actor.app(account.user.bundle_id)
    language = known_language(app, language)

    def check(_: Transaction, user: User) -> None:
        if user.has_password or user.devices or user.links:
            raise WrongState("This account is in use, and needs no invitation.", reason="inUse")
        if user.disabled:
            raise WrongState("This account is disabled. Enable it first.", reason="disabled")
        if not user.contact:
            raise WrongState("This account has no contact. Recover it.", reason="noContact")
        reachable(actor, app, user.contact)

    done = change(actor, "adminInvite", account, check)
    send(done, app, language)
    return done


def recover(actor: Actor, account: Account, contact: str, language: str | None) -> Done:
    """Take away all that an intruder could hold or have added, and invite the owner."""
    app, keys = actor.app(account.user.bundle_id), actor.services.keys
    contact, language = reachable(actor, app, contact), known_language(app, language)

    def edit(tx: Transaction, user: User) -> None:
        user.lift_lock()
        user.clear_factors()
        user.devices = []
        links.remove(tx, keys, account.account_key, user, user.links)
        consents.remove(tx, account.account_key, user, *user.consents)
        user.end_sessions()
        user.password_changed_on(None)
        user.scheme, user.old_hash, user.language = app.scheme, None, language or user.language
        lifecycle.set_contact(tx, keys, app, account.account_key, user, contact)
        if not user.account and "password" in app.login:
            lifecycle.give_name(tx, keys, app, account.account_key, user, contact)
        sent_codes.clear_limits(tx, keys, user)
        lifecycle.remove_password(tx, keys, account.account_key, user)

    try:
        done = change(actor, "adminRecover", account, edit)
    except AccountExists as taken:
        raise AccountExists(str(taken), reason="nameTaken", contact=contact) from None
    if not finding.has_contact(done.before, contact):
        # If the operator has been deceived, this is how the owner learns of it.
        done.tell(Kind.CONTACT_REPLACED)
    with done.step("limits"):
        access.forget_counts(actor, account.account_key, [contact])
    send(done, app, language)
    done.revoke_links()
    done.tidy()
    return done


def reachable(actor: Actor, app: App, typed: str) -> str:
    """Checked before any change, since without a message the account has no way in."""
    contact = contacts.normalize(typed)
    try:
        channels.check_reachable(actor.services.parameters, app, contact)
    except NotSent as error:
        raise BadRequest(str(error), reason="unreachable") from None
    return contact


def link(actor: Actor, bundle_id: str) -> str:
    return f"{actor.url}/?{urlencode({'bundleId': bundle_id})}#invited"


def contact_of_new(app: App, name: str, contact: str | None) -> str:
    if app.sign_up == "verified" and contact and names.plain(contact) != names.plain(name):
        advice = 'In a "verified" app the name is the contact. Invite the address itself.'
        raise BadRequest(advice, reason="nameIsContact")
    try:
        return contact or contacts.normalize_name(name)
    except BadRequest as error:
        raise BadRequest(str(error), reason="noContact") from None


def _check_still_invited(user: User, contact: str | None) -> None:
    if user.has_password or user.devices or user.links:
        raise AccountExists("This account exists.", reason="inUse", account=user.account)
    if not user.contact or (contact and not finding.has_contact(user, contact)):
        advice = "This account exists, and does not have that contact."
        raise AccountExists(advice, reason="otherContact", account=user.account)


def known_language(app: App, typed: str | None) -> str | None:
    language = languages.choose(app, typed)
    if typed and language is None:
        raise BadRequest(
            "The app has no messages in that language.",
            reason="unknownLanguage",
            language=typed,
            languages=list({**BUILT_IN, **app.messages}),
        )
    return language


def send(done: Done, app: App, language: str | None) -> None:
    actor, user = done.actor, done.account.user
    user = msgspec.structs.replace(user, language=language or user.language)
    name = user.account or user.contact or ""
    with done.step("invitation"):
        kind, url = Kind.INVITATION_TO_LOG_IN, link(actor, user.bundle_id).partition("#")[0]
        if "password" in app.login:
            # Only the message has the ticket: no operator is ever shown a way in.
            kind, url = Kind.INVITATION, opening_link(actor, done.account)
        values = {"account": " ".join(name.split()), "link": url}
        if not notices.send(actor.services, app, user, kind, actor.deadline(), **values):
            full = WrongState("The contact has had too many today.", reason="tooManyInvitations")
            done.failed.append(("invitation", full))


def opening_link(actor: Actor, account: Account) -> str:
    """Whoever has it can set the password, once."""
    user = account.user
    expires = int(actor.services.clock.now()) + INVITATION_SECONDS
    ticket = Ticket(
        stamp=user.code_stamp,
        purpose="reset",
        device_id=None,
        by_recovery_code=False,
        expires=expires,
    )
    text = actor.transact(lambda tx: tickets.issue(tx, account.account_key, ticket))
    opens = urlencode({"account": user.account, "ticket": text}, quote_via=quote)
    return f"{link(actor, user.bundle_id)}&{opens}"
