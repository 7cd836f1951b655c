"""A request's `provider` field."""

from typing import Any

from ..errors import BadRequest
from ..fields import Body, parse


class Offer(Body):
    result: str | None = None
    id: str | None = None
    id_token: str | None = None
    code: str | None = None
    app_id: str | None = None


class _Request(Body):
    provider: Offer


def read(field: dict[str, Any]) -> Offer:
    offer = parse({"provider": field}, _Request).provider
    is_native = bool(offer.id and (offer.id_token or offer.code))
    if bool(offer.result) == is_native:
        raise BadRequest("provider must have a result, or else an id with an idToken or a code.")
    return offer
