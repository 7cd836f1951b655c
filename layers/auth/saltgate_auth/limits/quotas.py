"""At most so many in any stretch of so many seconds."""

import math

from ..errors import Throttled
from ..store.items import Key
from ..store.transaction import Transaction
from ..store.transient import Times

# Each is (how many, in how many seconds).
Rules = tuple[tuple[int, int], ...]


class Quota:
    def __init__(self, tx: Transaction, key: Key[Times], rules: Rules, stamp: str = "") -> None:
        self.key = key
        self._tx, self._rules = tx, rules
        self._longest = max(seconds for _, seconds in rules)
        record = tx.get(key)
        self._record = record if record and record.stamp == stamp else Times(stamp=stamp, times=[])
        self._times = [time for time in self._record.times if time > tx.now - self._longest]

    def wait(self) -> float:
        """Seconds until there is room for one more."""
        full = ((most, seconds) for most, seconds in self._rules if len(self._times) >= most)
        ends = [self._times[-most] + seconds for most, seconds in full]
        return max([self._tx.now, *ends]) - self._tx.now

    def check(self, what: str) -> None:
        if wait := self.wait():
            raise Throttled(what, wait)

    def use(self, *, always: bool = False) -> None:
        self._record.times = times = sorted([*self._times, self._tx.now])
        self._record.expires = math.ceil(times[-1] + self._longest)
        self._tx.put(self.key, self._record, always=always)


def give_back(tx: Transaction, keys: list[Key[Times]], used_at: float) -> None:
    tx.load(*keys)
    for key in keys:
        if (record := tx.get(key)) and used_at in record.times:
            record.times.remove(used_at)
            tx.put(key, record)
