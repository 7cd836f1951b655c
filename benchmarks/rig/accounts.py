"""Tables full of accounts: copies of one that really registered and logged in."""

import copy
import dataclasses
import hashlib
import secrets
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from msgspec.structs import replace

from benchmarks.rig import requests
from benchmarks.rig.process import Failed
from saltgate_auth.crypto import tokens
from saltgate_auth.crypto.encoding import digest
from saltgate_auth.store.items import Key, Record, to_item
from saltgate_auth.store.salts import salt_key
from saltgate_auth.store.tokens import session_key
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from saltgate_local.stack import Stack

_ACCOUNTS_A_BATCH = 8  # three items each, of the 25 that a batch takes


class Accounts:
    """Each has its own name, index, sealed items and token. They share their signing keys."""

    def __init__(self, stack: Stack, count: int) -> None:
        self._stack, self._count = stack, count
        self._model = requests.new_device(stack, "Ed25519")
        self._session_id: str = self._model.session["sessionId"]
        keys = self._keys(self._index(self._model.account.name))
        self._records: list[Any] = transact(stack.services.tables, lambda tx: [*map(tx.get, keys)])
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(self._write_batch, range(0, count, _ACCOUNTS_A_BATCH)))

    def any_device(self) -> requests.Device:
        name = _name(secrets.randbelow(self._count))
        device = copy.copy(self._model)
        device.account = dataclasses.replace(device.account, name=name)
        device.session = {"token": self._token(self._index(name))}
        device.address = requests.new_address()
        return device

    def _write_batch(self, first: int) -> None:
        tables = self._stack.services.tables
        puts: dict[str, list[Any]] = {}
        for number in range(first, min(first + _ACCOUNTS_A_BATCH, self._count)):
            for key, record in self._copies(_name(number)):
                item = to_item(tables.keys, key, record, secrets.token_hex(12))
                puts.setdefault(tables.names[key.table], []).append({"PutRequest": {"Item": item}})
        if tables.client.batch_write_item(RequestItems=puts)["UnprocessedItems"]:
            raise Failed("DynamoDB Local did not take all the accounts.")

    def _copies(self, name: str) -> Iterator[tuple[Key[Any], Record]]:
        account_key = self._index(name)
        user, salt, session = self._records
        user = replace(user, account=name, user_id=secrets.token_hex(16))
        session = replace(session, token_digest=digest(self._token(account_key)))
        return zip(self._keys(account_key), (user, salt, session), strict=True)

    def _keys(self, account_key: str) -> list[Key[Any]]:
        return [
            user_key(account_key),
            salt_key(account_key),
            session_key(account_key, self._session_id),
        ]

    def _index(self, name: str) -> str:
        return requests.account_key_of(self._stack, self._model.account.app, name)

    def _token(self, account_key: str) -> str:
        keys, seed = self._stack.services.keys, hashlib.sha256(account_key.encode()).digest()
        return tokens.make(keys, tokens.ACCESS, account_key, self._session_id, 0, seed)


def _name(number: int) -> str:
    return f"user{number:08}@example.com"
