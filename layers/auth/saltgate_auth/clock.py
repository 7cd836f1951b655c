"""The one source of time, which tests replace."""

import random
import time

from .constants import LAST_CALL_SECONDS
from .errors import Outage


class Clock:
    def now(self) -> float:
        return time.time()

    def sleep(self, seconds: float) -> None:
        time.sleep(seconds)


class Deadline:
    """How long a request may go on retrying."""

    def __init__(self, clock: Clock, seconds: float) -> None:
        self.clock = clock
        self._end = clock.now() + seconds

    def passed(self) -> bool:
        return self.clock.now() >= self._end

    def before_call(self) -> None:
        """Even a first try must end before Lambda does, or the caller would get no answer."""
        if self.clock.now() >= self._end + LAST_CALL_SECONDS:
            raise Outage("OutOfTime")

    def pause(self, tries: int) -> bool:
        """Wait before another try, or return False if there is no time for one."""
        if self.passed():
            return False
        # Random, so that requests that collided once do not collide again.
        self.clock.sleep(random.uniform(0, min(0.02 * 2**tries, 0.25)))  # noqa: S311
        return True
