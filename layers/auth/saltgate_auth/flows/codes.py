"""Checking a code that was sent: /setContact and /verifyCode."""

import hmac
import unicodedata

from ..checks import identity, notices, recovery_codes, throttle, tickets
from ..checks.call import Call, Data
from ..checks.names import Named, locate
from ..checks.quotas import Quota
from ..delivery.messages import Notice
from ..errors import BadRequest, WrongCode, WrongState
from ..fields import Body, Fields, parse
from ..settings import CODE_DIGITS, WRONG_CODES
from ..store.transient import Code, code_key, times_key
from ..store.users import User, user_key

_LONGEST_TYPED_CODE = 128


class _PurposeBody(Body):
    purpose: str


class _CodeBody(Body):
    code: str


def set_contact(call: Call, fields: Fields) -> Data:
    call.spend_offered_proof(fields)
    typed = _read_code(fields)
    caller = identity.by_token_and_password(call, fields)
    index, user = caller.index, caller.user
    code = _redeem(call, index, user, "contact", typed)
    if code is None:
        raise WrongCode
    if user.contact != code.contact:
        notices.tell(call, user, Notice.CONTACT_REPLACED)
    user.contact = code.contact
    user.void_grants()
    call.tx.put(user_key(index), user)
    return {"contact": user.contact}


def verify_code(call: Call, fields: Fields) -> Data:
    purpose, typed = read_purpose(fields, "device", "reset"), _read_code(fields)
    index = locate(call, parse(fields, Named)).index
    call.check_proofs()
    needs_key = WrongState("This needs a device key. Send a DPoP header with the request.")
    if purpose == "device" and call.device is None:
        raise needs_key

    call.tx.load(user_key(index), throttle.address(call))
    user = call.tx.get(user_key(index))
    exempt = throttle.knows_device(call, user)
    if not exempt:
        throttle.check_address(call)
    if user:
        call.audit.user_id = user.user_id
    if user and user.locked and call.device is None:
        raise throttle.counted(call, needs_key, exempt=exempt)

    # Recovery codes are too long to guess, so the limit on wrong sent codes leaves them alone.
    by_recovery_code = len(typed) > max(CODE_DIGITS.values())
    if by_recovery_code:
        right = user is not None and recovery_codes.redeem(call, index, user, typed)
    else:
        right = _redeem(call, index, user, purpose, typed) is not None
    if not (user and right):
        raise throttle.counted(call, WrongCode(), exempt=exempt)
    if not exempt:
        throttle.hold_address(call)
    return tickets.issue(call, index, user, purpose, by_recovery_code=by_recovery_code)


def read_purpose(fields: Fields, *allowed: str) -> str:
    purpose = parse(fields, _PurposeBody).purpose
    if purpose not in allowed:
        raise BadRequest(f"purpose must be {' or '.join(allowed)}.")
    return purpose


def digest_of(call: Call, user: User, purpose: str, code: str) -> str:
    return call.keys.digest("code", user.user_id, purpose, code)


def _read_code(fields: Fields) -> str:
    """Without the spaces, dashes and invisible marks that typing and pasting add."""
    typed = parse(fields, _CodeBody).code
    if len(typed) > _LONGEST_TYPED_CODE:
        raise BadRequest(f"code must be at most {_LONGEST_TYPED_CODE} characters.")
    code = "".join(
        str(unicodedata.decimal(character, character))
        for character in unicodedata.normalize("NFKC", typed)
        if not _is_filler(character)
    )
    if not code:
        raise BadRequest("code is empty. Give the code from the message.")
    return code


def _is_filler(character: str) -> bool:
    # The minus sign and the long-vowel mark are what Japanese keyboards give for a dash.
    is_dash_or_mark = unicodedata.category(character) in ("Pd", "Cf")
    return character.isspace() or is_dash_or_mark or character in "\u2212\u30fc"


def _redeem(call: Call, index: str, user: User | None, purpose: str, typed: str) -> Code | None:
    """Use the code up if it is right, and count the guess if it is not."""
    key, wrong_key = code_key(index, purpose), times_key(index, "wrong")
    call.tx.load(key, wrong_key)
    wrong = Quota(call.tx, wrong_key, WRONG_CODES, throttle.counter_stamp(user))
    wrong.check("wrong codes")
    code = call.tx.get(key)
    if (
        user
        and code
        and code.stamp == user.grant_stamp
        and hmac.compare_digest(code.digest, digest_of(call, user, purpose, typed))
    ):
        call.tx.hold(wrong_key)
        call.tx.delete(key)
        return code
    wrong.use(always=True)
    return None
