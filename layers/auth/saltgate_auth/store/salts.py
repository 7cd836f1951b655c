"""The Salts table: what a new device needs to derive an account's key."""

from .items import Key, Record


class Salt(Record, kw_only=True):
    scheme: str
    salt: str
    kdf: dict[str, int] | None = None


def salt_key(account_key: str) -> Key[Salt]:
    return Key(Salt, "salts", account_key)
