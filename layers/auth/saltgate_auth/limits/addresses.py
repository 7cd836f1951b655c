"""Limits by source address: one count of wrong guesses, and one of sign-ups and sent messages."""

import ipaddress

from ..call import Call
from ..constants import ADDRESS_WINDOW, SIGN_UPS_FOR_EACH_GUESS, USUAL_ADDRESS_LIMIT
from ..errors import Refusal, Throttled
from ..store.items import Key, Record
from ..store.transient import address_key
from ..store.users import User


def key(call: Call, what: str = "address") -> Key[Record]:
    return address_key(call.keys.digest("address", _network(call.request.address)), what)


def is_exhausted(call: Call) -> bool:
    return call.tx.tally(key(call))[0] >= call.parameters.address_limit


def check(call: Call) -> None:
    _check(call, key(call), call.parameters.address_limit)


def count(call: Call) -> None:
    check(call)
    call.tx.add_to_tally(key(call), call.parameters.address_limit, ADDRESS_WINDOW)


def hold(call: Call) -> None:
    """For a right guess: it must not pass while parallel wrong ones use up the limit."""
    check(call)
    call.tx.hold_tally_under(key(call), call.parameters.address_limit)


def charge(call: Call, refusal: Refusal, *, exempt: bool = False) -> Refusal:
    """A refusal that tells something about an account, charged to the address that learns it."""
    if not exempt:
        count(call)
    return refusal


def keys_read(call: Call) -> list[Key[Record]]:
    """What `count_sign_up` will read."""
    return [key(call), key(call, "sign-ups")]


def count_sign_up(call: Call) -> None:
    """A new account or a message. These never use up the address's logins."""
    if key(call, "sign-ups") in call.memory.tallied:
        return
    call.tx.load(*keys_read(call))
    check(call)
    limit = call.parameters.address_limit
    limit *= SIGN_UPS_FOR_EACH_GUESS if limit >= USUAL_ADDRESS_LIMIT else 1
    _check(call, key(call, "sign-ups"), limit)
    call.tx.add_to_tally(key(call, "sign-ups"), limit, ADDRESS_WINDOW)


def welcome(call: Call, user: User) -> None:
    """After a right code, the caller may log in to this account whatever its address's count."""
    record = Record(expires=int(call.now) + ADDRESS_WINDOW)
    call.tx.put(_welcome_key(call, user, call.device_id), record)


def is_welcome(call: Call, user: User | None) -> bool:
    """Read only once the address is exhausted, and then with or without an account."""
    keys = (_welcome_key(call, user, one) for one in dict.fromkeys([call.device_id, None]))
    return is_exhausted(call) and any(call.tx.get(one) is not None for one in keys)


def _welcome_key(call: Call, user: User | None, device_id: str | None) -> Key[Record]:
    """By device, or others at the address would learn that the account exists."""
    who = call.keys.digest("welcome", user.user_id if user else "", device_id or "")
    return key(call, f"welcome#{who}")


def _check(call: Call, tally: Key[Record], limit: int) -> None:
    used, expires = call.tx.tally(tally)
    if used >= limit:
        raise Throttled("attempts from this address", expires - call.now)


def _network(source: str) -> str:
    """One subscriber holds a whole IPv6 /64."""
    if ":" not in source:
        return source
    try:
        parsed = ipaddress.IPv6Address(source)
    except ValueError:
        return source
    return str(parsed.ipv4_mapped or parsed.packed[:8].hex())
