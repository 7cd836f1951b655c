"""What to do when a request's outcome is unknown."""

from collections.abc import Callable
from typing import TypeVar

from .clock import Clock
from .errors import SaltgateError, Unavailable, WrongCode

T = TypeVar("T")

_PAUSE_SECONDS = (0.2, 0.5, 1.0)


class Retries:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def repeat(self, attempt: Callable[[], T]) -> T:
        """Run a step that does no harm when it happens twice."""
        return self.until_answered(lambda _: attempt())

    def until_answered(self, attempt: Callable[[bool], T]) -> T:
        """Run a step until it is answered, telling it whether an earlier try may have worked."""
        unsure = False
        for pause in _PAUSE_SECONDS:
            try:
                return attempt(unsure)
            except Unavailable:
                unsure = True
            self._clock.sleep(pause)
        return attempt(unsure)

    def spend(self, step: Callable[[], T]) -> T:
        """Run a step that uses up a code, or the like, and whose result cannot be looked up."""

        def attempt(unsure: bool) -> T:
            try:
                return step()
            except WrongCode as error:
                if not unsure:
                    raise
                raise WrongCode(
                    "The code is wrong, or a request whose reply was lost used it up: "
                    "try another code.",
                    rc=error.rc,
                    reason="replyLost",
                ) from None

        return self.until_answered(attempt)

    def write_once(self, write: Callable[[], T], landed: Callable[[], T | None]) -> T:
        """Run a write that cannot be repeated. `landed` gives its result if it took effect."""

        def attempt(unsure: bool) -> T:
            if unsure and (result := landed()):
                return result
            try:
                return write()
            except Unavailable:
                raise
            except SaltgateError:
                # A slow first write can land after the look above, and cause this refusal.
                if unsure and (result := landed()):
                    return result
                raise

        return self.until_answered(attempt)
