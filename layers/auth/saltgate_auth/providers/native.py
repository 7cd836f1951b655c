"""A login on a phone, where the provider's own library gives the app an ID token or a code."""

import msgspec

from ..call import Call
from ..constants import HOUR
from ..fields import missing
from ..limits import addresses
from ..store.items import Record
from ..store.links import Identity
from . import choice, records, types
from .failures import METRIC, Rejected
from .id_tokens import IdToken
from .offer import Offer
from .records import Nonce, Use


def start(call: Call, use: Use) -> str:
    provider = types.of(choice.require(call, use.bundle_id, use.provider), call.services)
    if provider.native_field is None:
        raise provider.has_no_native_login()
    nonce = records.new_secret()
    record = Nonce(use=use, expires=int(call.now) + records.START_SECONDS)
    call.tx.put(records.nonce_key(call, records.hashed(nonce)), record)
    return nonce


def identify(call: Call, offer: Offer, use: Use) -> Identity:
    provider = types.of(choice.require(call, use.bundle_id, use.provider), call.services)
    match provider.native_field:
        case "idToken" if offer.id_token:
            _use_nonce(call, IdToken(offer.id_token).nonce, use)
        case "code" if offer.code:
            _use_code(call, offer.code)
        case None:
            raise provider.has_no_native_login()
        case field:
            raise missing(f"provider.{field}")

    def ask() -> Identity | None:
        try:
            return provider.identity(use, provider.from_phone(offer))
        except Rejected as error:
            call.audit.failure(METRIC, error.cause)
            return None

    # Or a stranger could use up the app's allowance of calls at the provider.
    addresses.check(call)
    identity = call.outside(f"provider {provider.settings.subject('')} {offer.id}", ask)
    if identity is None:
        raise addresses.charge(call, Rejected("Unproved"))
    return identity


def _use_nonce(call: Call, claimed: str, use: Use) -> None:
    """It may be in the token as it was given out, or hashed."""
    keys = [records.nonce_key(call, form) for form in (claimed, records.hashed(claimed))]
    call.tx.load(*keys)
    unbound = msgspec.structs.replace(use, device_id=None)
    for key in keys:
        if (nonce := call.tx.get(key)) and nonce.use in (use, unbound):
            return records.use_up(call, key, nonce)
    raise Rejected("UnknownNonce")


def _use_code(call: Call, code: str) -> None:
    key = records.code_key(call, code)
    if call.tx.get(key):
        raise Rejected("UsedCode")
    call.tx.put(key, Record(expires=int(call.now) + HOUR))
