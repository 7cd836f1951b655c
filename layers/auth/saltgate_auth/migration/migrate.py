"""/migrate: the one route of a signed-time app that sees a password."""

from typing import Annotated

from ..accounts import lifecycle, names, notices
from ..call import Call
from ..errors import (
    BadProof,
    DeviceLocked,
    Disabled,
    Forbidden,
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
from ..settings.messages import Kind
from ..store.salts import salt_key
from ..store.users import User, user_key
from . import hashing, offer, old_hashes, pool_guesses, sealed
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
    if not offer.is_offered(call, account):
        # Another client may just have moved it. /getSalt tells as much, and no guess is judged.
        call.refuse_replay()
        raise WrongPassword(serverTime=int(call.now))

    if user and old and old.algorithm == "cognito":
        verdict = pool_guesses.judge(call, account, bucket, old, password)
        if verdict is Verdict.SECOND_FACTOR and not user.disabled:
            user.locked = True
            if admitted.ticket is None:
                call.tx.put(user_key(account_key), user, always=True)
                raise lock.refusal(call, user)
        throttle.forget_guesses(call, account_key, user, bucket)
    else:
        throttle.check_wait(call, account_key, user, bucket)
        call.refuse_replay()
        # With the hash in its name, since the password may be replaced meanwhile.
        if not (user and old and call.outside(f"{old}", lambda: hashing.matches(old, password))):
            throttle.count_wrong_guess(call, account_key, user, bucket)
            raise WrongPassword(serverTime=int(call.now))
        throttle.accept_guess(call, account_key, user, bucket)
    pipeline.check(call, password_login.evidence(account_key, user, admitted.ticket))
    if not call.outside("same password", lambda: sealed.is_key_of(credential, password)):
        _allow_change(call, account, user)

    stamp = user.code_stamp
    lifecycle.save_credential(call.tx, account_key, user, credential)
    # The login that follows needs its ticket.
    user.code_stamp = stamp
    call.tx.put(user_key(account_key), user)
    return Migrated(salt=credential.salt.salt)


def _allow_change(call: Call, account: names.Account, user: User) -> None:
    """A key that is not the old password's changes the password, by that password alone."""
    if lock.is_on(account.app, user) or user.has_factor:
        raise Forbidden(
            "publicKey must be the key of the password beside it. To change the password, "
            "log in first."
        )
    notices.tell(call, user, Kind.PASSWORD_CHANGED)
    user.password_changed_on(user.device(call.device_id))


def _old_hash(call: Call, account: names.Account) -> OldHash | None:
    user = account.user
    if user is None or not offer.is_waiting(user, account.app.scheme):
        return None
    if user.old_hash is not None:
        return old_hashes.load(user.old_hash)
    salt = call.tx.get(salt_key(account.account_key))
    return old_hashes.of_hmac_time(salt.salt, user.verifier) if salt else None
