"""Scopes, as a program may write them."""

from collections.abc import Iterable


def scope_list(scopes: Iterable[str]) -> list[str]:
    """One text is read as OAuth writes it, with spaces, and not letter by letter."""
    return scopes.split() if isinstance(scopes, str) else list(scopes)
