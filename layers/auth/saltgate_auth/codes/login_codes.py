"""Codes that log in whoever reads an address. No reply depends on there being an account.

A short code works only with the device key that asked for it, under that key's own limits. Once
strangers have used up the address's messages or guesses, it gets one long code an hour, which
works anywhere and cannot be guessed. So they cannot keep its owner out.
"""

import json
import secrets
from urllib.parse import urlencode

from ..accounts import lookups, names
from ..call import Call
from ..constants import HOUR, LONG_CODE_DIGITS, SENT_CODES, WRONG_CODES
from ..crypto.encoding import to_base64url
from ..delivery import channels, messages
from ..errors import Throttled, WrongCode
from ..limits import addresses
from ..limits.quotas import Quota
from ..store.attempts import LoginCodes, login_codes_key
from ..store.transient import times_key
from ..store.users import User, user_key
from . import sent_codes
from .mailing import Mailing

_KEYLESS, _LONG = "keyless", "long"
_ONE_AN_HOUR = ((1, HOUR),)


def send(call: Call, bundle_id: str, contact: str, language: str | None, *, wanted: bool) -> None:
    """Unless `wanted`, nothing is sent, and the caller cannot tell."""
    channels.check_reachable(call.parameters, call.apps[bundle_id], contact)
    at, bucket, mailing = _place(call, bundle_id, contact), _own_bucket(call), Mailing(call)
    recipient = mailing.recipient(contact)
    daily, hourly = times_key(recipient, "login"), times_key(at, "sent", _LONG)
    call.tx.load(
        *addresses.keys_read(call),
        *(daily, hourly, times_key(at, "wrong", bucket), times_key(at, "pause", bucket)),
        *(login_codes_key(at, one) for one in (bucket, _LONG)),
    )
    addresses.count_sign_up(call)
    mailing.pause(times_key(at, "pause", bucket), "contact")
    if Quota(call.tx, daily, SENT_CODES).wait() or _wrong(call, at, bucket).wait():
        if wait := Quota(call.tx, hourly, _ONE_AN_HOUR).wait():
            raise Throttled("codes for this contact", wait, reason="longCodeSent")
        mailing.charge(at, f"sent#{_LONG}", _ONE_AN_HOUR, "contact")
        bucket, digits, seconds = _LONG, LONG_CODE_DIGITS, HOUR
        code = str(secrets.randbelow(10**digits)).zfill(digits)
    else:
        mailing.charge(recipient, "login", SENT_CODES, "contact")
        code, seconds = sent_codes.new_code("login"), call.parameters.code_seconds

    live = _live(call, at, bucket) | {_digest(call, at, code): int(call.now) + seconds}
    call.tx.put(login_codes_key(at, bucket), LoginCodes(codes=live, expires=max(live.values())))
    if wanted:
        # In the fragment, which no server and no scanner of links is sent.
        opens = to_base64url(json.dumps({"account": contact, "code": code}).encode())
        link = f"{call.request.public_url}/?{urlencode({'bundleId': bundle_id})}#login={opens}"
        purpose, app = "login_link" if "@" in contact else "login", call.apps[bundle_id]
        words = messages.code_message(bundle_id, app, language, purpose, code, seconds, link=link)
        mailing.send(contact, words)


def redeem(call: Call, bundle_id: str, contact: str, typed: str) -> None:
    call.refuse_replay()  # Or a recorded header would use up its device's guesses.
    at = _place(call, bundle_id, contact)
    is_long = len(typed) == LONG_CODE_DIGITS
    buckets = [_LONG] if is_long else list(dict.fromkeys([_own_bucket(call), _KEYLESS]))
    call.tx.load(
        addresses.key(call),
        *(
            key
            for one in buckets
            for key in (login_codes_key(at, one), times_key(at, "wrong", one))
        ),
    )
    # A caller with no code to guess at uses up nobody's tries.
    asked = [bucket for bucket in buckets if _live(call, at, bucket)]
    if not asked:
        advice = "A code works only on the device that asked for it, and not for long. Ask here."
        raise addresses.charge(call, WrongCode(advice, reason="notAsked"))
    _wrong(call, at, asked[0]).check("wrong codes")
    tried = {one: wrong for one in asked if not (wrong := _wrong(call, at, one)).wait()}
    for bucket, wrong in tried.items():
        if _digest(call, at, typed) in _live(call, at, bucket):
            call.tx.hold(wrong.key)
            call.tx.delete(login_codes_key(at, bucket))
            if is_long:  # Or its owner could not ask for another within the hour.
                call.tx.delete(times_key(at, "sent", _LONG))
            return
    for wrong in [] if is_long else tried.values():
        wrong.use(always=True)
    raise addresses.charge(call, WrongCode())


def accounts_of(call: Call, bundle_id: str, address: str) -> list[lookups.Found]:
    if found := lookups.by_contact(call.tx, call.keys, bundle_id, address):
        return found
    # An account of format 1 has no look-ups until it is upgraded, but may be named after it.
    key = names.find(call.tx, call.keys, bundle_id, names.fold(address))
    user = call.tx.get(user_key(key))
    return [(key, user)] if user and is_of(user, address) else []


def is_of(user: User, address: str | None) -> bool:
    return bool(user.contact and address and user.contact.lower() == address.lower())


def _place(call: Call, bundle_id: str, contact: str) -> str:
    return call.keys.digest("login address", bundle_id, contact.lower())


def _own_bucket(call: Call) -> str:
    return call.keys.digest("login device", call.device_id) if call.device_id else _KEYLESS


def _wrong(call: Call, at: str, bucket: str) -> Quota:
    return Quota(call.tx, times_key(at, "wrong", bucket), WRONG_CODES)


def _live(call: Call, at: str, bucket: str) -> dict[str, int]:
    stored = call.tx.get(login_codes_key(at, bucket))
    return {code: end for code, end in stored.codes.items() if call.now < end} if stored else {}


def _digest(call: Call, at: str, code: str) -> str:
    return call.keys.digest("code", at, "login", code)
