"""Limits on guessing a password, by who is guessing."""

import msgspec

from ..call import Call
from ..constants import DAY, FREE_GUESSES, LONGEST_WAIT
from ..errors import Throttled, WrongPassword
from ..schemes.base import PasswordProof, Scheme
from ..store.transaction import Transaction, transact
from ..store.transient import Guesses, guesses_key
from ..store.users import User
from . import addresses

# Who is guessing. Each known device, session and ticket has a counter; all others share this one.
STRANGER = "stranger"
# Devices and sessions from before the last change of password, which may all be one intruder's.
FROM_BEFORE = "from-before"


def bucket(call: Call, kind: str, identity: str) -> str:
    return STRANGER if call.device_is_replayed else call.keys.digest("guesser", kind, identity)


def since(user: User, password_stamp: str, bucket: str) -> str:
    """`who`, if it has known the account's present password."""
    return bucket if bucket == STRANGER or password_stamp == user.password_stamp else FROM_BEFORE


def knows_device(call: Call, user: User | None) -> bool:
    return bool(user and user.current_device(call.device_id)) and not call.device_is_replayed


def goes_by_address(call: Call, user: User | None, bucket: str) -> bool:
    return bucket == STRANGER and not addresses.is_welcome(call, user)


def judge_password(
    call: Call,
    account_key: str,
    user: User | None,
    scheme: Scheme,
    proof: PasswordProof,
    bucket: str,
) -> User:
    """Right or wrong, the verdict is given only if the counter is still as it was read."""
    check_wait(call, account_key, user, bucket)
    holder = user if user and user.verifier and user.scheme == scheme.name else None
    right = proof.is_right(holder.verifier if holder else scheme.decoy_verifier, call.now)
    if not (right and holder):
        count_wrong_guess(call, account_key, user, bucket)
        raise WrongPassword(serverTime=int(call.now))
    call.spend(proof)
    accept_guess(call, account_key, user, bucket)
    return holder


def check_wait(call: Call, account_key: str, user: User | None, bucket: str) -> None:
    guesses = _guesses(call, account_key, user, bucket)
    if guesses and call.now < guesses.blocked_until:
        raise Throttled("wrong passwords", guesses.blocked_until - call.now)


def count_wrong_guess(call: Call, account_key: str, user: User | None, bucket: str) -> None:
    so_far = _guesses(call, account_key, user, bucket)
    so_far = so_far or Guesses(stamp=counter_stamp(user), failures=0, blocked_until=0)
    failures = so_far.failures + 1
    wait = min(2 ** (failures - FREE_GUESSES), LONGEST_WAIT)
    guesses = msgspec.structs.replace(
        so_far,
        failures=failures,
        blocked_until=call.now + wait if failures >= FREE_GUESSES else 0,
        expires=int(call.now) + DAY,
    )
    call.tx.put(guesses_key(account_key, bucket), guesses, always=True)
    if goes_by_address(call, user, bucket):
        addresses.count(call)


def accept_guess(call: Call, account_key: str, user: User | None, bucket: str) -> None:
    if goes_by_address(call, user, bucket):
        addresses.hold(call)
    call.tx.hold(guesses_key(account_key, bucket))
    forget_guesses(call, account_key, user, bucket)


def forget_guesses(call: Call, account_key: str, user: User | None, bucket: str) -> None:
    if _guesses(call, account_key, user, bucket):
        call.tx.delete(guesses_key(account_key, bucket))


def take_guess_back(call: Call, account_key: str, bucket: str) -> None:
    """In a transaction of its own, for a guess that was counted and never judged."""
    key = guesses_key(account_key, bucket)

    def flow(tx: Transaction) -> None:
        if (guesses := tx.get(key)) and guesses.failures:
            guesses.failures, guesses.blocked_until = guesses.failures - 1, 0
            tx.put(key, guesses)

    transact(call.services.tables, flow, call.deadline)


def counter_stamp(user: User | None) -> str:
    return user.counter_stamp if user else ""


def _guesses(call: Call, account_key: str, user: User | None, bucket: str) -> Guesses | None:
    guesses = call.tx.get(guesses_key(account_key, bucket))
    return guesses if guesses and guesses.stamp == counter_stamp(user) else None
