"""One user of the old system, in the terms that all sources share."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from saltgate_auth.migration.old_hashes import OldHash

from ..cells import Cells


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
    disabled: bool = False
    second_factor: bool = False
    totp_secret: str = ""
    roles: list[str] = field(default_factory=list)
    language: str = ""
    created_at: int | None = None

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
    # A plain table's column for each field.
    columns: dict[str, str] = field(default_factory=dict)
    # The (field, column) pairs that may skip, block or lock, where all records have the same.
    guards: list[tuple[str, str]] | None = None
    # Authenticator secrets that a source lists apart from its users; "" for another factor.
    factors: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Source:
    title: str
    recognises: Callable[[Cells], bool]
    # None for a record that is about something else.
    read: Callable[[Cells, Context], Person | None]
    # Names that mark a line as this source's header.
    columns: tuple[str, ...] = ()
    # Goes through the whole file first.
    prepare: Callable[[Iterable[Cells], Context], None] | None = None
    # Whether a record that it recognises has a mark that no home-made table would have.
    is_certain: Callable[[Cells], bool] = lambda cells: True
    # Those of a plain table's usual columns that it has too. Without such a mark, any other
    # makes the file a plain table.
    shares: tuple[str, ...] = ()
