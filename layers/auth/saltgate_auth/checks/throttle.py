"""Limits on guessing: by source address, and by who is guessing."""

import ipaddress

from ..errors import Refusal, Throttled, WrongPassword
from ..schemes.base import PasswordProof, Scheme
from ..settings import ADDRESS_WINDOW, DAY, FREE_GUESSES, LONGEST_WAIT
from ..store.items import Key, Record
from ..store.transient import Guesses, address_key, guesses_key
from ..store.users import User
from .call import Call

# Who is guessing. Each known device, session and ticket has a counter; all others share this one.
STRANGER = "stranger"


def guesser(call: Call, kind: str, identity: str) -> str:
    return STRANGER if call.device_is_replayed else call.keys.digest("guesser", kind, identity)


def knows_device(call: Call, user: User | None) -> bool:
    return bool(user and user.device(call.device_id)) and not call.device_is_replayed


def address(call: Call) -> Key[Record]:
    return address_key(call.keys.digest("address", _network(call.request.address)))


def check_address(call: Call) -> None:
    count, expires = call.tx.tally(address(call))
    if count >= call.settings.address_limit:
        raise Throttled("attempts from this address", expires - call.now)


def count_address(call: Call) -> None:
    check_address(call)
    call.tx.add_to_tally(address(call), call.settings.address_limit, ADDRESS_WINDOW)


def hold_address(call: Call) -> None:
    """For a right guess: it must not pass while parallel wrong ones use up the limit."""
    check_address(call)
    call.tx.hold_tally_under(address(call), call.settings.address_limit)


def counted(call: Call, refusal: Refusal, *, exempt: bool) -> Refusal:
    """A refusal that tells something about an account, charged to the address that learns it."""
    if not exempt:
        count_address(call)
    return refusal


def judge_password(
    call: Call, index: str, user: User | None, scheme: Scheme, proof: PasswordProof, who: str
) -> User:
    """Right or wrong, the verdict is given only if the counter is still as it was read."""
    key = guesses_key(index, who)
    stamp = counter_stamp(user)
    guesses = call.tx.get(key)
    if guesses and guesses.stamp != stamp:
        guesses = None
    if guesses and call.now < guesses.blocked_until:
        raise Throttled("wrong passwords", guesses.blocked_until - call.now)

    holder = user if user and user.scheme == scheme.name else None
    right = proof.is_right(holder.verifier if holder else scheme.decoy_verifier, call.now)
    if not (right and holder):
        failures = guesses.failures + 1 if guesses else 1
        call.tx.put(key, _after(failures, stamp, call.now), always=True)
        raise counted(call, WrongPassword(serverTime=int(call.now)), exempt=who != STRANGER)

    if who == STRANGER:
        hold_address(call)
    call.spend(proof)
    call.tx.hold(key)
    if guesses:
        call.tx.delete(key)
    return holder


def counter_stamp(user: User | None) -> str:
    return user.counter_stamp if user else ""


def _after(failures: int, stamp: str, now: float) -> Guesses:
    wait = min(2 ** (failures - FREE_GUESSES), LONGEST_WAIT) if failures >= FREE_GUESSES else None
    blocked_until = 0 if wait is None else now + wait
    return Guesses(
        stamp=stamp, failures=failures, blocked_until=blocked_until, expires=int(now) + DAY
    )


def _network(source: str) -> str:
    """One subscriber holds a whole IPv6 /64."""
    if ":" not in source:
        return source
    try:
        parsed = ipaddress.IPv6Address(source)
    except ValueError:
        return source
    return str(parsed.ipv4_mapped or parsed.packed[:8].hex())
