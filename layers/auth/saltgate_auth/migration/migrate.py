"""/migrate: the one route of a signed-time app that sees a password."""

from contextlib import suppress
from typing import Annotated

import msgspec

from ..accounts import lifecycle, names
from ..call import Call
from ..constants import MINUTE
from ..errors import (
    BadProof,
    DeviceLocked,
    Disabled,
    Forbidden,
    Outage,
    Replayed,
    Throttled,
    UnknownApp,
    WrongPassword,
    WrongTicket,
    WrongTime,
)
from ..fields import Reply, about
from ..limits import throttle
from ..login import lock
from ..routes import route
from ..schemes.base import Credential
from ..store.salts import salt_key
from ..store.transaction import Transaction, transact
from ..store.transient import guesses_key
from ..store.users import User, user_key
from . import cognito, hashing, offer, old_hashes, sealed
from .cognito import Verdict
from .old_hashes import OldHash

_VERDICTS_KEPT = 64
# By a digest of the JWE and the hash. A flow that runs again must not pay for a slow hash again.
_verdicts: dict[str, bool] = {}


class Migration(names.Named, kw_only=True):
    sealed: Annotated[
        str,
        about(
            "A compact JWE (ECDH-ES, A256GCM) to /getSalt's migrationKey, of the JSON object "
            "{password, salt, publicKey, kdf, htu, iat, jti, jkt}."
        ),
    ]
    ticket: Annotated[str | None, about("To pass device lock. It stays good for /login.")] = None


class Migrated(Reply):
    salt: str


@route(
    "migrate",
    refusals=(
        *(UnknownApp, Forbidden, BadProof, WrongTime, Replayed, Throttled),
        *(DeviceLocked, WrongTicket, WrongPassword, Disabled),
    ),
)
def migrate(call: Call, body: Migration) -> Migrated:
    """Check an imported account's old password, and store a credential in place of its hash."""
    name = names.read(call, body.account, body.bundle_id)
    if not (name.app.migration and name.app.scheme == "signed-time"):
        raise Forbidden("This route needs a signed-time app with migration = true in its settings.")
    account = names.locate(
        call, name, lambda at: [salt_key(at), *lock.keys_read(call, at, body.ticket, guessing=True)]
    )
    account_key, user = account.account_key, account.user
    password, credential = sealed.open_and_spend(call, account_key, body.sealed)
    admitted = lock.admit(call, account, body.ticket)
    bucket = admitted.bucket
    throttle.check_wait(call, account_key, user, bucket)
    if call.tx.replayed:
        # The run that found this out had checked the password, so it counts as a guess.
        throttle.count_wrong_guess(call, account_key, user, bucket)
        raise Replayed

    old = _old_hash(call, account)
    if user and old and old.algorithm == "cognito":
        _ask_pool_afterwards(call, account, admitted, old, password, credential)
    elif user and old and _matches(call, body.sealed, old, password):
        throttle.accept_guess(call, account_key, user, bucket)
        _store(call.tx, account_key, user, credential)
    else:
        throttle.count_wrong_guess(call, account_key, user, bucket)
        raise WrongPassword(serverTime=int(call.now))
    return Migrated(salt=credential.salt.salt)


def _old_hash(call: Call, account: names.Account) -> OldHash | None:
    user = account.user
    if user is None or not offer.is_waiting(user, account.app.scheme):
        return None
    if user.old_hash is not None:
        return old_hashes.load(user.old_hash)
    salt = call.tx.get(salt_key(account.account_key))
    return old_hashes.of_hmac_time(salt.salt, user.verifier) if salt else None


def _matches(call: Call, jwe: str, old: OldHash, password: str) -> bool:
    digest = call.keys.digest("migration verdict", jwe, msgspec.json.encode(old).decode())
    if (verdict := _verdicts.get(digest)) is None:
        if len(_verdicts) >= _VERDICTS_KEPT:
            _verdicts.clear()
        verdict = _verdicts[digest] = hashing.matches(old, password)
    return verdict


def _store(tx: Transaction, account_key: str, user: User, credential: Credential) -> None:
    if user.disabled:
        raise Disabled
    stamp = user.code_stamp
    lifecycle.save_credential(tx, account_key, user, credential)
    # The password is the same, and the login that follows needs its ticket.
    user.code_stamp = stamp
    tx.put(user_key(account_key), user)


def _ask_pool_afterwards(
    call: Call,
    account: names.Account,
    admitted: lock.Admitted,
    old: OldHash,
    password: str,
    credential: Credential,
) -> None:
    """The guess lands as a wrong one first, so that the pool gets none beyond our limits."""
    if (pool := account.app.cognito) is None:
        raise cognito.down("NotInSettings")
    account_key, counter = account.account_key, guesses_key(account.account_key, admitted.bucket)
    throttle.count_wrong_guess(call, account_key, account.user, admitted.bucket)

    def take_guess_back(tx: Transaction) -> None:
        if (guesses := tx.get(counter)) and guesses.failures:
            tx.put(
                counter,
                msgspec.structs.replace(guesses, failures=guesses.failures - 1, blocked_until=0),
            )

    def commit(tx: Transaction, verdict: Verdict) -> None:
        tx.load(user_key(account_key), salt_key(account_key), counter)
        user = tx.get(user_key(account_key))
        # While the pool answered, the owner may have reset the password.
        if user is None or user.old_hash != old.stored():
            raise WrongPassword(serverTime=int(tx.now))
        if verdict is Verdict.SECOND_FACTOR and not user.disabled:
            user.locked = True
            if admitted.ticket is None:
                tx.put(user_key(account_key), user, always=True)
                raise lock.refusal(account.app, user)
        if tx.exists(counter):
            tx.delete(counter)
        _store(tx, account_key, user, credential)

    def ask() -> None:
        tables = call.services.tables
        try:
            verdict = cognito.ask(pool, old, password)
        except Outage:
            # Or a few tries during an outage would be reported as too many wrong passwords.
            with suppress(Outage):
                transact(tables, take_guess_back, call.deadline)
            raise
        if verdict is Verdict.LOCKED_OUT:
            raise Throttled("wrong passwords", MINUTE)
        if verdict is Verdict.WRONG:
            raise WrongPassword(serverTime=int(call.now))
        transact(tables, lambda tx: commit(tx, verdict), call.deadline)

    call.afterwards.append(ask)
