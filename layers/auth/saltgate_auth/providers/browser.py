"""A login in a browser: to the provider with a state, and back with a result for one device.

The callback cannot tell whose browser it is in. So only that browser learns the result, and only
the device that started can use it: neither link is of any use in somebody else's browser.
"""

from collections.abc import Callable
from typing import Literal

from ..call import Call
from ..store.links import Identity
from . import choice, documents, records, types
from .failures import METRIC, Nonsense, Rejected, Unavailable
from .records import Result, Trip, Use
from .types.oauth import Answer, OAuth, Person

Error = Literal["cancelled", "expired", "unavailable", "failed"]

_REMEMBERED = 6 * records.START_SECONDS
# WeChat gives no error when the user says no.
_CANCELLED = (None, "access_denied", "user_cancelled_authorize", "user_cancelled_login")
_BUSY = ("server_error", "temporarily_unavailable")


class Ended(Exception):
    def __init__(self, error: Error) -> None:
        self.error = error


def callback_url(public_url: str, provider_id: str) -> str:
    return f"{public_url}/callback/{provider_id}"


def start(call: Call, use: Use, return_to: str, *, in_wechat: bool) -> str:
    provider = types.of(choice.require(call, use.bundle_id, use.provider), call.services)
    if (url := provider.discovery_url()) and not documents.has_discovery(call.services, url):
        call.outside(f"discovery {url}", provider.endpoints)
    state = records.new_secret()
    trip = Trip(
        use=use,
        expires=int(call.now) + _REMEMBERED,
        ends=int(call.now) + records.START_SECONDS,
        return_to=return_to,
        redirect_uri=callback_url(call.request.public_url, use.provider),
        client_id=provider.browser_client(in_wechat=in_wechat),
        nonce=records.new_secret(),
        verifier=records.new_secret(),
    )
    call.tx.put(records.trip_key(call, state), trip)
    return provider.authorization_url(trip, state)


def arrive(call: Call, state: str, trip: Trip, provider_id: str) -> None:
    """Uses the state up, whatever follows."""
    call.audit.bundle_id = trip.use.bundle_id
    if call.now >= trip.ends:
        raise Ended("expired")
    call.spend_until(records.trip_key(call, state).pk, trip.ends)
    if call.tx.replayed:
        raise Ended("expired")
    if provider_id != trip.use.provider:
        raise Ended("failed")


def without_code(error: str | None) -> Ended:
    if error in _CANCELLED:
        return Ended("cancelled")
    return Ended("unavailable" if error in _BUSY else "failed")


def finish(call: Call, trip: Trip, answer: Answer, is_linked: Callable[[Identity], bool]) -> str:
    """Trades the code, and gives the result."""
    use = trip.use
    settings = choice.find(call, use.bundle_id, use.provider)
    if settings is None:
        raise Ended("failed")
    provider = types.of(settings, call.services)
    person, identity = _ask(
        call, "code", provider, use, lambda: provider.from_browser(trip, answer)
    )
    if person.in_full and use.purpose != "confirm" and not is_linked(identity):
        _, identity = _ask(call, "details", provider, use, person.in_full)
    result = records.new_secret()
    expires = int(call.now) + records.RESULT_SECONDS[use.purpose]
    record = Result(use=use, identity=identity, expires=expires)
    call.tx.put(records.result_key(call, result), record)
    return result


def _ask(
    call: Call, name: str, provider: OAuth, use: Use, question: Callable[[], Person]
) -> tuple[Person, Identity]:
    def ask() -> tuple[Person, Identity] | Error:
        try:
            person = question()
            return person, provider.identity(use, person)
        except (Rejected, Unavailable) as failure:
            call.audit.failure(METRIC, failure.cause)
            return "failed" if isinstance(failure, Rejected | Nonsense) else "unavailable"

    answer = call.outside(name, ask)
    if isinstance(answer, str):
        raise Ended(answer)
    return answer
