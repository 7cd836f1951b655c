"""From a person, or an account that saltgate exported, to an account that is ready to store."""

import base64
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Literal

import msgspec

from saltgate_auth.accounts import lifecycle, names
from saltgate_auth.constants import MAX_ROLES
from saltgate_auth.delivery import channels, contacts, languages
from saltgate_auth.errors import ApiError
from saltgate_auth.login import lock, offered
from saltgate_auth.migration import old_hashes, recipes
from saltgate_auth.migration.old_hashes import OldHash
from saltgate_auth.operator.access import ROLE
from saltgate_auth.schemes.base import Credential
from saltgate_auth.schemes.choice import SCHEMES
from saltgate_auth.services import Services
from saltgate_auth.settings.staff import STAFF
from saltgate_auth.settings_cache import Apps
from saltgate_auth.store.items import new_stamp
from saltgate_auth.store.links import Link
from saltgate_auth.store.salts import Salt
from saltgate_auth.store.users import Totp, User

from ..exporting import format as export_format
from . import documents, links, passwords
from .cells import refuse_damage
from .documents import Documents
from .problems import BadRow, Unconfirmed, quoted
from .sources.person import Person

Mode = Literal["import", "update", "undo"]

_SHAPES = {
    "email": re.compile(r"[^@\s]+@[^@\s]+"),
    "phone": re.compile(r"[\d\s()+./\u2010-\u2015-]{5,30}"),
}
_WORDS = {
    "id": "the id",
    "account": "the name",
    "username": "the name",
    "email": "the address",
    "phone": "the phone number",
}


@dataclass
class Arrival:
    user: User
    credential: Credential | None
    # Not yet wrapped: that is slow, and only worth it for an account that is new.
    old_hash: OldHash | None
    # Whether the row says when the account was created.
    is_dated: bool = True
    # Why it cannot be a new account, though --update may add it to one that has the rest.
    unfit: BadRow | None = None
    # Where it goes if it has no name, or where --undo found it.
    account_key: str = field(default_factory=lifecycle.random_key)
    documents: Documents = field(default_factory=Documents)
    # Without a link, it has no way in.
    needs_link: bool = False
    # It has no password, and a link opens it: it can do without a name that is taken.
    yields_name: bool = False
    # The account as it was stored, without what other accounts hold.
    stored: User | None = None


@dataclass(frozen=True)
class Rules:
    """The operator's choices, and the stack that the accounts are for."""

    services: Services
    apps: Apps
    bare_hashes: passwords.BareHashes
    trust_contacts: bool
    id_prefix: str
    mode: Mode
    # The app's provider, by the old system's name for it.
    providers: dict[str, str]

    def of_person(self, bundle_id: str, person: Person, notes: list[str]) -> Arrival:
        app, now = self.apps[bundle_id], self.services.clock.now()
        for name, word in _WORDS.items():
            refuse_damage(word, getattr(person, name) or "")
        linked = links.of_person(app, person.links, self.providers, now, notes)
        user = self._named(bundle_id, person, linked)
        if self.mode == "undo":  # Only what tells the account from another counts.
            with suppress(BadRow):
                user.contact = self._contact(bundle_id, person)
            return Arrival(user, None, None)
        old = passwords.old_hash_of(person, self.bare_hashes)
        if self._has_unconfirmed_name(user, person):
            if old or not linked:
                raise Unconfirmed(
                    "its name is an address or number that was not confirmed, and the app is "
                    '"verified". Its owner can sign up, or see --trust-contacts'
                )
            user.account = ""
            notes.append("it gets no name, as the address or number was not confirmed")
        user.contact, user.roles = self._contact(bundle_id, person), _roles(person.roles)
        user.created_at = min(person.created_at or user.created_at, user.created_at)
        user.language = languages.choose(self.apps[bundle_id], person.language or None)
        user.disabled = person.disabled
        user.locked = person.second_factor or bool(person.totp_secret)
        if secret := _totp_secret(person.totp_secret):
            user.totp = Totp(id=new_stamp(), created_at=user.created_at, secret=secret)
        elif person.totp_secret:
            notes.append("its authenticator secret is not base32, so only the lock comes in")
        if old and not user.account:
            raise BadRow(_lacks_name(person))
        arrival = self._arrival(user, None, old)
        arrival.is_dated, arrival.yields_name = bool(person.created_at), bool(linked) and not old
        arrival.documents = Documents(
            documents.usable_profile(app, person.profile, notes),
            person.metadata and documents.usable_metadata(app, person.metadata, notes),
        )
        return arrival

    def of_export(
        self, bundle_id: str, account: export_format.Exported, notes: list[str]
    ) -> Arrival:
        if bundle_id not in self.apps:
            raise BadRow(f"this stack has no app {bundle_id[:128]}. Add it to the settings")
        if not account.account and (account.credential or account.old_hash or not account.user_id):
            raise BadRow("with no name, it must have an id and no password")
        app, user = self.apps[bundle_id], self._user(bundle_id, account.account, account.user_id)
        export_format.restore(account, user)
        user.contact = _normalized(account.contact) if account.contact else None
        if self.mode == "undo":
            return Arrival(user, None, None)
        links.adopt(app, user, notes)
        user.roles = _roles(account.roles)
        old, given, credential = account.old_hash, account.credential, None
        if isinstance(given, export_format.HmacTime):
            old = old_hashes.of_hmac_time(given.salt, given.verifier)
        elif given:
            try:
                fields = msgspec.to_builtins(given)
                credential = SCHEMES["signed-time"].read_credential(fields, replacing=False)
            except ApiError as error:
                raise BadRow(f"its credential's {error}") from None
        if old:
            passwords.check(old)
        if credential or old or user.contact or user.links:
            arrival = self._arrival(user, credential, None if credential else old)
        else:  # It has here what it had there, perhaps nothing but the operator's help.
            arrival = Arrival(user, None, None)
        arrival.documents = Documents(
            documents.exported_profile(app, account.profile, notes),
            account.metadata and documents.usable_metadata(app, account.metadata, notes),
        )
        for one in account.consents:
            consent = export_format.restored_consent(one, user, self.apps)
            arrival.documents.consents[one.client_id] = consent
            if not (one.unlisted or one.outdated or one.client_id in app.clients):
                client = quoted(one.client_id)
                notes.append(f"its consent to {client} does not count: the app has no such client")
        return arrival

    def _named(self, bundle_id: str, person: Person, linked: list[Link]) -> User:
        name, other = name_of(person, checked=True), ""
        if not name:
            by_code = "code" in self.apps[bundle_id].login and self._contact(bundle_id, person)
            if not (other := " ".join(linked[0].subjects[0]) if linked else by_code or ""):
                raise BadRow(_lacks_name(person))
        user = self._user(bundle_id, name, person.id, other)
        user.links = linked
        return user

    def _user(self, bundle_id: str, name: str, old_id: str, in_place_of_name: str = "") -> User:
        if bundle_id == STAFF:  # `staff add` would give its role to whoever wrote the row.
            raise BadRow("staff cannot be imported. Use `saltgate admin staff add`")
        try:
            plain = names.plain(names.fold(name)) if name else f"\n{in_place_of_name}"
        except ApiError as error:
            raise BadRow(f"its name cannot be used: {error}") from None
        user = lifecycle.new_user(bundle_id, self.apps[bundle_id], name, self.services.clock.now())
        # The same in every run, so that a second import knows this row too.
        user.user_id = old_id or self.services.keys.digest("imported id", bundle_id, plain)
        if re.fullmatch(r"\d+[.,]0+|\d{1,3}(,\d{3})+", old_id):
            raise BadRow(f"a spreadsheet has reformatted the id ({old_id}). Save it as it was")
        user.user_id = self.id_prefix + user.user_id
        if not re.fullmatch("[!-~]{1,128}", user.user_id):
            raise BadRow("its id must be 1 to 128 ASCII characters, with no space")
        return user

    def _has_unconfirmed_name(self, user: User, person: Person) -> bool:
        """In a `verified` app, it would keep the address's owner from signing up."""
        name = _as_address(user.account)
        if name and self.apps[user.bundle_id].sign_up == "verified":
            trusted = (person.email, person.phone, user.account) if self.trust_contacts else ()
            return name not in map(_as_address, (*person.verified, *trusted))
        return False

    def _contact(self, bundle_id: str, person: Person) -> str | None:
        trusted = (person.email, person.phone) if self.trust_contacts else ()
        usable: list[str] = []
        problems: list[BadRow] = []
        for address in filter(None, (*person.verified, *trusted)):
            try:
                usable.append(_normalized(address))
            except BadRow as problem:
                problems.append(problem)
                continue
            if self._why_unreachable(bundle_id, usable[-1]) is None:
                return usable[-1]
        if problems and not usable:
            raise problems[0]
        return usable[0] if usable else None

    def _arrival(self, user: User, credential: Credential | None, old: OldHash | None) -> Arrival:
        if user.scheme == "hmac-time" and (old or credential):
            credential, old = _hmac_time_credential(old), None
        has_password = bool(credential or old)
        has_other_way = bool(user.passkeys or user.recovery_digests)
        is_locked = lock.is_on(self.apps[user.bundle_id], user) and not (user.totp or user.devices)
        needs_code = not has_other_way and (not has_password or is_locked)
        if needs_code and (lack := self._why_unreachable(user.bundle_id, user.contact)):
            has_link = bool(offered.links(self.apps[user.bundle_id], user))
            if has_link and not is_locked:
                return Arrival(user, credential, old, needs_link=True)
            need = "had a second factor" if has_password or has_link else "has no password"
            problem = BadRow(f"it would have no way in: it {need}, and {lack}")
            if self.mode != "update":
                raise problem
            return Arrival(user, credential, old, unfit=problem)
        return Arrival(user, credential, old)

    def _why_unreachable(self, bundle_id: str, contact: str | None) -> str | None:
        if contact is None:
            return "no verified contact" + (
                "" if self.trust_contacts else " (see --trust-contacts)"
            )
        try:
            channels.check_reachable(self.services.parameters, self.apps[bundle_id], contact)
        except ApiError:
            parameter = "EmailSender" if "@" in contact else "SmsCountryCodes"
            return f"the stack cannot send to its contact (see the parameter {parameter})"
        return None


def name_of(person: Person, *, checked: bool = False) -> str:
    if person.account is not None:
        return person.account
    for kind in person.name_order:
        if name := getattr(person, kind):
            if checked and kind in _SHAPES and not _SHAPES[kind].fullmatch(name):
                raise BadRow(
                    f"{_WORDS[kind]} is its name, and {quoted(name)} does not look like one"
                )
            return str(name)
    return ""


def _lacks_name(person: Person) -> str:
    if person.account is not None:
        return "its name cannot be used: the column for it is empty"
    return f"it has no {' or '.join(person.name_order)} to be its name"


def _as_address(text: str) -> str | None:
    try:
        return names.plain(contacts.normalize(text))
    except ApiError:
        return None


def _normalized(address: str) -> str:
    refuse_damage("its contact", address)
    try:
        return contacts.normalize(address, "its contact")
    except ApiError as error:
        raise BadRow(str(error)) from None


def _hmac_time_credential(old: OldHash | None) -> Credential:
    if old and (old.algorithm, old.recipe, old.wrap) == ("recipe", recipes.HMAC_TIME, None):
        with suppress(UnicodeError):
            return Credential(Salt(scheme="hmac-time", salt=old.salt.decode()), old.value.hex())
    raise BadRow("an hmac-time app takes only hmac-sha1(salt,password). Use a signed-time app")


def _roles(roles: list[str]) -> list[str]:
    for role in roles:
        if not re.fullmatch(ROLE, role):
            raise BadRow(
                f"{quoted(role)} cannot be a role: use up to 64 letters and digits, with no space"
            )
    if len(set(roles)) > MAX_ROLES:
        raise BadRow(f"it has more than {MAX_ROLES} roles")
    return list(dict.fromkeys(roles))


def _totp_secret(typed: str) -> str | None:
    text = re.sub(r"[\s=-]", "", typed).upper()
    with suppress(ValueError):
        if 10 <= len(key := base64.b32decode(text + "=" * (-len(text) % 8))) <= 80:
            return base64.b32encode(key).decode().rstrip("=")
    return None
