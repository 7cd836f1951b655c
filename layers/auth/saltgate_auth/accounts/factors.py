"""An account's factors, as its owner and /manage both see them."""

from typing import Literal

from ..fields import Reply
from ..store.users import User


class KnownFactor(Reply):
    factor_id: str
    type: Literal["totp", "passkey"]
    name: str | None
    created_at: int
    last_used_at: int | None


def known_factors(user: User) -> list[KnownFactor]:
    apps = [user.totp] if user.totp else []
    return [KnownFactor(one.id, "totp", None, one.created_at, one.last_used_at) for one in apps] + [
        KnownFactor(one.id, "passkey", one.name, one.created_at, one.last_used_at)
        for one in user.passkeys
    ]
