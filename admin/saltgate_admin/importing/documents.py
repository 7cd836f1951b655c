"""What an account keeps in the Rows table: its profile, metadata and consents."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from saltgate_auth.accounts import consents
from saltgate_auth.constants import MAX_CLAIMS_BYTES
from saltgate_auth.errors import ApiError
from saltgate_auth.profiles import fields, metadata, records
from saltgate_auth.settings.apps import App
from saltgate_auth.store.consents import Consent
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User

from .cells import Cells
from .problems import BadRow, LostValue


@dataclass
class Documents:
    profile: fields.Profile = field(default_factory=dict)
    metadata: dict[str, Any] = field(default_factory=dict)
    # By client, oldest first.
    consents: dict[str, Consent] = field(default_factory=dict)

    @property
    def writes(self) -> int:
        """The profile has an entry in the directory too."""
        return 2 * bool(self.profile) + bool(self.metadata) + len(self.consents)

    @classmethod
    def stored(cls, tx: Transaction, account_key: str, user: User) -> "Documents":
        tx.load(*records.keys(account_key))
        given = reversed(consents.of(tx, account_key, user).values())
        return cls(
            records.profile(tx, account_key, user),
            records.metadata(tx, account_key, user),
            {consent.client_id: consent for consent in given},
        )

    def mended(self, app: App, row: "Documents", notes: list[str]) -> "Documents":
        merged = row.metadata and usable_metadata(app, self.metadata | row.metadata, notes)
        given = dict(list((self.consents | row.consents).items())[: consents.MOST])
        return Documents(self.profile | row.profile, merged or self.metadata, given)

    def put(self, tx: Transaction, app: App, account_key: str, user: User) -> None:
        """The caller writes the account afterwards."""
        if self.profile:
            records.put_profile(tx, account_key, user, self.profile)
        if self.metadata:
            records.put_metadata(tx, app, account_key, user, self.metadata)
        user.consents = dict(user.consents)  # The flow may run again, from the same account.
        for consent in self.consents.values():
            consents.put(tx, tx.keys, account_key, user, consent)


def usable_profile(app: App, values: Mapping[str, Any], notes: list[str]) -> fields.Profile:
    profile: fields.Profile = {}
    for name, value in values.items():
        try:
            if name in app.fields and app.fields[name].type == "boolean":
                value = Cells({name: value}, typed=False).flag(name)
            profile = fields.merged(app, profile, {name: value})
        except (ApiError, BadRow) as error:
            notes.append(LostValue(f"a value is left behind: {error}"))
    return profile


def exported_profile(app: App, values: fields.Profile, notes: list[str]) -> fields.Profile:
    """The app's own fields stay as they were stored: each use checks them against the settings."""
    standard = {name: value for name, value in values.items() if name in fields.STANDARD}
    own = {name: value for name, value in values.items() if name not in standard}
    return usable_profile(app, standard, notes) | own


def usable_metadata(app: App, values: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """All or nothing, since a part could mean something else."""
    try:
        metadata.checked_text(values)
    except ApiError as error:
        cause = str(error)
    else:
        if records.fits(records.as_claims(app, records.claimed_in(app, values))):
            return values
        cause = f"the claims from it may take {MAX_CLAIMS_BYTES:,} bytes as JSON"
    notes.append(LostValue(f"its metadata is left behind: {cause}"))
    return {}
