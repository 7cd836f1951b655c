"""What every scheme offers."""

from collections.abc import Callable
from typing import Annotated, Protocol

import msgspec

from .. import constants as limits
from ..fields import Body, Fields, Reply, about
from ..parameters import StackParameters
from ..store.salts import Salt


class Kdf(Body):
    """The cost of Argon2id."""

    memory_kib: Annotated[
        int, about("Memory.", minimum=limits.MIN_MEMORY_KIB, maximum=limits.MAX_MEMORY_KIB)
    ] = limits.MEMORY_KIB
    iterations: Annotated[
        int, about("Passes.", minimum=limits.MIN_ITERATIONS, maximum=limits.MAX_ITERATIONS)
    ] = limits.ITERATIONS


class SaltReply(Reply):
    scheme: str
    salt: Annotated[str, about("In hex.")]
    kdf: Annotated[Kdf | None, about("For signed-time.")] = None
    utc_offset: Annotated[str | None, about("For hmac-time: the zone of a proof's minute.")] = None
    migration_key: Annotated[
        dict[str, str] | None, about("A public JWK to seal the password to, for /migrate.")
    ] = None


class Credential(msgspec.Struct, frozen=True):
    salt: Salt
    verifier: str


class Occasion(msgspec.Struct, frozen=True):
    """What a password proof must have been made for."""

    url: str
    device_id: str | None
    new_credential: Credential | None


class PasswordProof(msgspec.Struct, frozen=True):
    id: str
    # None where the time cannot be read from the proof, only tried.
    issued_at: float | None
    # Whether an honest client would send this same value again after a refusal.
    repeatable: bool
    # Raises BadProof unless it was made for the occasion.
    check_occasion: Callable[[Occasion], None]
    # Takes the account's verifier and the time.
    is_right: Callable[[str, float], bool]


class Scheme(Protocol):
    name: str
    takes_query_strings: bool
    # Stands in for a missing account's, so that both take the same path.
    decoy_verifier: str

    def read_credential(self, fields: Fields, *, replacing: bool) -> Credential: ...

    def read_proof(self, fields: Fields, parameters: StackParameters) -> PasswordProof: ...

    def decoy_salt(self, stable_hex: str) -> Salt | None: ...

    def salt_without_password(self, stable_hex: str) -> Salt:
        """For an account that has no password, and must look like any other."""

    def describe(self, salt: Salt, parameters: StackParameters) -> SaltReply: ...
