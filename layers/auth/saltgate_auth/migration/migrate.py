"""/migrate: the one route of a signed-time app that sees a password."""

from contextlib import suppress
from typing import Annotated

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
from ..login import lock, pipeline
from ..login.methods import password as password_login
from ..routes import route
from ..store.salts import salt_key
from ..store.users import user_key
from . import cognito, hashing, offer, old_hashes, sealed
from .cognito import Verdict
from .old_hashes import OldHash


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
        call,
        name,
        lambda at: [salt_key(at), *password_login.keys_read(call, at, body.ticket, guessing=True)],
    )
    account_key, user = account.account_key, account.user
    password, credential = sealed.open_and_spend(call, offer.name_of(call, account), body.sealed)
    admitted = password_login.admit(call, account, body.ticket)
    bucket, old = admitted.bucket, _old_hash(call, account)
    # With the hash in it, since the owner may reset the password while the answer is on its way.
    question = f"old password {old}"
    of_pool = old is not None and old.algorithm == "cognito"
    if not (of_pool and question in call.memory.answers):
        throttle.check_wait(call, account_key, user, bucket)
    call.refuse_replay()

    if user and old and of_pool:
        verdict = _ask_pool(call, account, bucket, question, old, password)
        if verdict is Verdict.SECOND_FACTOR and not user.disabled:
            user.locked = True
            if admitted.ticket is None:
                call.tx.put(user_key(account_key), user, always=True)
                raise lock.refusal(call, user)
        throttle.forget_guesses(call, account_key, user, bucket)
    elif user and old and call.outside(question, lambda: hashing.matches(old, password)):
        throttle.accept_guess(call, account_key, user, bucket)
    else:
        throttle.count_wrong_guess(call, account_key, user, bucket)
        raise WrongPassword(serverTime=int(call.now))
    pipeline.check(call, password_login.evidence(account_key, user, admitted.ticket))

    stamp = user.code_stamp
    lifecycle.save_credential(call.tx, account_key, user, credential)
    # The password is the same, and the login that follows needs its ticket.
    user.code_stamp = stamp
    call.tx.put(user_key(account_key), user)
    return Migrated(salt=credential.salt.salt)


def _old_hash(call: Call, account: names.Account) -> OldHash | None:
    user = account.user
    if user is None or not offer.is_waiting(user, account.app.scheme):
        return None
    if user.old_hash is not None:
        return old_hashes.load(user.old_hash)
    salt = call.tx.get(salt_key(account.account_key))
    return old_hashes.of_hmac_time(salt.salt, user.verifier) if salt else None


def _ask_pool(
    call: Call, account: names.Account, bucket: str, question: str, old: OldHash, password: str
) -> Verdict:
    """The guess lands as a wrong one first, so that the pool gets none beyond our limits."""
    if (pool := account.app.cognito) is None:
        raise cognito.down("NotInSettings")
    if question not in call.memory.answers:
        throttle.count_wrong_guess(call, account.account_key, account.user, bucket)

    def ask() -> Verdict:
        try:
            verdict = cognito.ask(pool, old, password)
        except Outage:
            # Or a few tries during an outage would be reported as too many wrong passwords.
            with suppress(Outage):
                throttle.take_guess_back(call, account.account_key, bucket)
            raise
        if verdict is Verdict.LOCKED_OUT:
            raise Throttled("wrong passwords", MINUTE)
        if verdict is Verdict.WRONG:
            raise WrongPassword(serverTime=int(call.now))
        return verdict

    return call.outside(question, ask)
