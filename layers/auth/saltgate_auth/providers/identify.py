"""Who a request's `provider` field proves its sender to be."""

from typing import Any

from ..call import Call
from ..store.links import Identity
from . import choice, offer, records
from .failures import Rejected
from .records import Purpose, Use


def identify(
    call: Call,
    offered: dict[str, Any],
    purpose: Purpose,
    bundle_id: str | None,
    session_id: str = "",
) -> Identity:
    """The result or nonce is used up only if the request succeeds."""
    sent = offer.read(offered)
    if not sent.result:
        from . import native  # A browser's login does not pay for loading it.

        use = Use(
            bundle_id=call.choose_app(bundle_id)[0],
            provider=sent.id or "",
            purpose=purpose,
            device_id=call.device_id,
            session_id=session_id,
        )
        return native.identify(call, sent, use)
    key = records.result_key(call, sent.result)
    result = call.tx.get(key)
    if result is None:
        raise Rejected("UnknownResult")
    use, identity = result.use, result.identity
    here = (bundle_id or use.bundle_id, purpose, call.device_id, session_id)
    if (use.bundle_id, use.purpose, use.device_id, use.session_id) != here:
        raise Rejected("AnothersResult")
    call.choose_app(use.bundle_id)
    if not choice.require(call, use.bundle_id, use.provider).still_opens(identity):
        raise Rejected("IssuerReplaced")
    records.use_up(call, key, result)
    return identity
