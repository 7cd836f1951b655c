"""One user of the old system, in the terms that all sources share.

To bring in a further field, add it to `Person`, set it in a source's `read` (for a plain table, in
`USUAL` and `_fill`), and copy it to the account in `Rules.of_person`. A column that is read is no
longer reported as unused, and `--update` mends each field that `mending.MENDED` names.
The profile, metadata and links are read apart, in a source's `read_details`.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from saltgate_auth.migration.old_hashes import OldHash

from ..cells import Cells, Record
from .related import Related


@dataclass(frozen=True)
class OldLink:
    # The old system's name for the provider, and the provider's id of the user.
    provider: str
    user: str
    email: str = ""
    # Why it cannot be used, where only the source can tell.
    problem: str = ""
    # The operator has named the app's provider, and vouches for the form of the id.
    is_mapped: bool = False
    is_union_id: bool = False


@dataclass
class Person:
    id: str = ""
    # The name to log in with, where the operator has said which column holds it.
    account: str | None = None
    username: str = ""
    email: str = ""
    phone: str = ""
    # Which of those three the old system's users mostly typed.
    name_order: tuple[str, ...] = ("email", "username", "phone")
    # The addresses and numbers that the old system had verified, the best first.
    verified: list[str] = field(default_factory=list)
    # Either the hash as text, with any salt that is kept apart, or already read.
    hash: str = ""
    salt: str = ""
    old_hash: OldHash | None = None
    from_wordpress: bool = False
    disabled: bool = False
    second_factor: bool = False
    totp_secret: str = ""
    roles: list[str] = field(default_factory=list)
    language: str = ""
    created_at: int | None = None
    profile: dict[str, str] = field(default_factory=dict)
    metadata: dict[str, Any] = field(default_factory=dict)
    links: list[OldLink] = field(default_factory=list)

    def add_factor(self, totp_secret: str, notes: list[str], *, other: str) -> None:
        """An account has one authenticator app. Any `other` factor leaves only the lock."""
        self.second_factor = True
        if totp_secret and not self.totp_secret:
            self.totp_secret = totp_secret
        else:
            what = "second authenticator app" if totp_secret else other
            notes.append(f"its {what} does not come in. Device lock is on")

    def verify(self, *, email: bool, phone: bool = False) -> "Person":
        pairs = ((self.email, email), (self.phone, phone))
        self.verified = [address for address, is_verified in pairs if address and is_verified]
        return self


@dataclass(frozen=True)
class FirebaseKey:
    signer_key: str
    salt_separator: str
    rounds: int
    mem_cost: int


@dataclass
class Context:
    """What a source may need beyond one record."""

    now: float
    firebase: FirebaseKey | None = None
    # The operator's --map, by field.
    mapping: dict[str, str] = field(default_factory=dict)
    # --ignore, --quoting and --dates. The last two are otherwise as the file shows.
    ignored: list[str] = field(default_factory=list)
    quoting: str | None = None
    date_order: str | None = None
    # A plain table's column for each field.
    columns: dict[str, str] = field(default_factory=dict)
    # The (field, column) pairs that may skip, block or lock, where all records have the same.
    guards: list[tuple[str, str]] | None = None
    # Authenticator secrets that a source lists apart from its users; "" for another factor.
    factors: dict[str, list[str]] = field(default_factory=dict)
    # Links and addresses, likewise.
    related: Related | None = None
    # The operator's --map for the profile, metadata and links.
    details: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    title: str
    recognises: Callable[[Cells], bool]
    # None for a record that is about something else.
    read: Callable[[Cells, Context], Person | None]
    # Names that mark a line as this source's header.
    columns: tuple[str, ...] = ()
    # Goes through the whole file first.
    prepare: Callable[[Iterable[Record], Context], None] | None = None
    # Whether a record that it recognises has a mark that no home-made table would have.
    is_certain: Callable[[Cells], bool] = lambda cells: True
    # Those of a plain table's usual columns that it has too. Without such a mark, any other
    # makes the file a plain table.
    shares: tuple[str, ...] = ()
    # The user's own columns, where a record keeps them further in.
    view: Callable[[Cells], Cells] = lambda cells: cells
    # Adds links, metadata and any of the profile that is not in the usual columns, from that view.
    read_details: Callable[[Cells, Person, Context], None] = lambda cells, person, context: None
    # What the export cannot show, given the keys of all its columns.
    cautions: Callable[[Collection[str]], Iterable[str]] = lambda columns: ()
