"""Providers' discovery documents and keys, which a container keeps for an hour."""

from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import msgspec

from ..constants import HOUR, MINUTE
from ..services import Services
from .asking import ask
from .failures import Nonsense, Rejected

T = TypeVar("T")

_MOST_KEPT = 200


class Discovery(msgspec.Struct, frozen=True):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    jwks_uri: str
    userinfo_endpoint: str | None = None
    token_endpoint_auth_methods_supported: list[str] | None = None
    authorization_response_iss_parameter_supported: bool | None = None


class KeySet(msgspec.Struct, frozen=True):
    keys: list[dict[str, Any]]


class _Kept(msgspec.Struct):
    document: Any
    fresh_until: float
    refetch_after: float = 0


_kept: WeakKeyDictionary[Services, dict[tuple[str, type], _Kept]] = WeakKeyDictionary()


def get(services: Services, url: str, shape: type[T], *, is_outdated: bool = False) -> T:
    """A stranger can make a document look outdated, so that fetches it once a minute at most."""
    shelf, now = _kept.setdefault(services, {}), services.clock.now()
    kept = shelf.get((url, shape))
    if kept is None or now >= kept.fresh_until:
        if len(shelf) >= _MOST_KEPT:
            shelf.clear()
        kept = shelf[url, shape] = _Kept(_fetch(url, shape), now + HOUR)
    elif is_outdated and now >= kept.refetch_after:
        kept.refetch_after = now + MINUTE
        kept.document, kept.fresh_until = _fetch(url, shape), now + HOUR
    document: T = kept.document
    return document


def has_discovery(services: Services, url: str) -> bool:
    kept = _kept.get(services, {}).get((url, Discovery))
    return kept is not None and services.clock.now() < kept.fresh_until


def forget(services: Services, url: str, shape: type) -> None:
    _kept.get(services, {}).pop((url, shape), None)


def _fetch(url: str, shape: type[T]) -> T:
    try:
        return ask(url, shape)
    except Rejected as error:  # The user has no part in this.
        raise Nonsense(error.cause) from None
