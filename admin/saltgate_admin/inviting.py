"""Accounts with no password, whose owners are asked to set one: new ones, and recovered ones."""

from urllib.parse import urlencode

import msgspec

from saltgate_auth.accounts import lifecycle as shared
from saltgate_auth.accounts import names, notices
from saltgate_auth.codes import sent_codes
from saltgate_auth.delivery import channels, contacts, languages
from saltgate_auth.delivery.wording import BUILT_IN, Kind
from saltgate_auth.errors import AccountExists, NotSent, Outage
from saltgate_auth.errors import BadRequest as BadValue
from saltgate_auth.settings.apps import App
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User, user_key

from . import accounts, finding, limits
from .errors import AccessDenied, BadRequest, NotPossible, Unavailable
from .finding import Account
from .target import AuditLog, Target


def invite(
    target: Target, name: str, bundle_id: str, contact: str | None, language: str | None
) -> tuple[Account, bool]:
    """The account, and whether it is new. One that still has no password is invited again."""
    finding.check_app(target, bundle_id)
    app, keys = target.apps()[bundle_id], target.services.keys
    contact = contact and reachable(target, contact)
    new = shared.new_user(bundle_id, app, name, target.services.clock.now())
    new.language = _language(app, language)

    def create(tx: Transaction) -> Account:
        account_key = finding.account_key_of(target, tx, bundle_id, name)
        if user := tx.get(user_key(account_key)):
            _check_still_invited(user, contact)
            return Account(account_key, user)
        new.contact = _contact_of_new(target, app, name, contact)
        shared.create(tx, keys, account_key, new)
        return Account(account_key, new)

    log = AuditLog(target)
    try:
        account = target.transact(create)
    except (Outage, KeyboardInterrupt):
        log.record("adminInvite", new, Outage.rc)
        raise
    log.record("adminInvite", account.user)
    _send(target, account, new.language)
    return account, account.user is new


def recover(target: Target, account: Account, contact: str, language: str | None) -> Account:
    """Take away all that an intruder could hold or have added, and invite the owner."""
    finding.check_app(target, account.user.bundle_id)
    app, keys = target.apps()[account.user.bundle_id], target.services.keys
    language = _language(app, language)

    def change(tx: Transaction, user: User) -> tuple[User, Account]:
        before = msgspec.structs.replace(user)
        user.lift_lock()
        user.remove_factors()
        user.devices = []
        user.end_sessions()
        user.password_changed_on(None)
        user.scheme, user.old_hash, user.language = app.scheme, None, language or user.language
        account_key = account.account_key
        shared.set_contact(tx, keys, app, account_key, user, contact)
        sent_codes.clear_limits(tx, keys, user)
        shared.remove_password(tx, keys, account_key, user)
        return before, Account(account_key, user)

    try:
        before, recovered = accounts.write(target, "adminRecover", account, change)
    except AccountExists:
        raise NotPossible(
            f"The account's name follows its contact, and another account is named {contact}. "
            "Delete that one first, or give another address. Nothing was changed."
        ) from None
    accounts.tidy(target, account.account_key)
    if not finding.has_contact(before, contact):
        # If the operator has been deceived, this is how the owner learns of it.
        accounts.tell(target, before, Kind.CONTACT_REPLACED)
    limits.clear(target, recovered.account_key, [contact])
    _send(target, recovered, language)
    return recovered


def reachable(target: Target, typed: str) -> str:
    """Checked before any change, since without a message the account has no way in."""
    contact = contacts.normalize(typed)
    try:
        channels.check_reachable(target.services.parameters, contact)
    except NotSent as error:
        raise BadRequest(f"{error} Nothing was changed.") from None
    return contact


def link(target: Target, bundle_id: str) -> str:
    return f"{target.url}/?{urlencode({'bundleId': bundle_id})}#invited"


def _contact_of_new(target: Target, app: App, name: str, contact: str | None) -> str:
    if app.sign_up == "verified" and contact and names.plain(contact) != names.plain(name):
        raise BadRequest('In a "verified" app the name is the contact. Invite the address itself.')
    try:
        own = contact or contacts.normalize_name(name)
    except BadValue as error:
        raise BadRequest(f"The {error} Or add --contact, to say where to write to.") from None
    return reachable(target, own)


def _check_still_invited(user: User, contact: str | None) -> None:
    advice = "To give it to its owner, use `saltgate admin recover`."
    if user.verifier or user.old_hash is not None:
        raise NotPossible(f"{user.account} has an account already. {advice}")
    if not user.contact or (contact and not finding.has_contact(user, contact)):
        raise NotPossible(f"{user.account} exists, and does not have that contact. {advice}")


def _language(app: App, typed: str | None) -> str | None:
    language = languages.choose(app, typed)
    if typed and language is None:
        known = ", ".join({**BUILT_IN, **app.messages})
        raise BadRequest(f"The app has no messages in {typed}. It has {known}.")
    return language


def _send(target: Target, account: Account, language: str | None) -> None:
    user = msgspec.structs.replace(account.user, language=language or account.user.language)
    app, url = target.apps()[user.bundle_id], link(target, user.bundle_id)
    values = {"account": " ".join(user.account.split()), "link": url}
    unsent = f"{account} is ready, but its invitation was not sent"
    again = f"Send it with `saltgate admin invite`, or pass on this link yourself: {url}"
    try:
        sent = notices.send(
            target.services, app, user, Kind.INVITATION, target.deadline(), **values
        )
    except Outage as outage:
        raise Unavailable(f"{unsent} ({outage.cause}). {again}") from None
    except AccessDenied as refusal:
        raise AccessDenied(f"{unsent}. {refusal} {again}") from None
    if not sent:
        raise NotPossible(f"{unsent}: the contact has had too many today. The link is {url}")
    if user.disabled:
        target.warnings.append(f"{account} is disabled. Enable it, or its owner gets no code.")
