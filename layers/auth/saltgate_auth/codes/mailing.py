"""A message that a request asks for: the quotas that it uses, and what a failure gives back."""

from contextlib import suppress

from ..accounts import notices
from ..call import Call
from ..constants import SENT_CODES
from ..delivery import channels, messages
from ..errors import NotSent, Outage
from ..history.requests import not_delivered
from ..limits import quotas
from ..limits.quotas import Quota, Rules
from ..store.items import Key
from ..store.transaction import Transaction, transact
from ..store.transient import Code, Times, times_key

_NO_REPLY = ("ReadTimeoutError", "ConnectionClosedError", "send_message:TimedOut")


class Mailing:
    def __init__(self, call: Call) -> None:
        self.call = call
        self._daily: list[Key[Times]] = []
        self._pauses: list[Key[Times]] = []
        # The new code and the one that it replaces, by their place.
        self._replaced: dict[Key[Code], tuple[Code, Code]] = {}

    def recipient(self, contact: str) -> str:
        return notices.recipient(self.call.keys, contact)

    def keys_read(self, owner: str, purpose: str, bucket: str | None) -> list[Key[Times]]:
        """What `charge_asker` will read."""
        return [times_key(owner, "sent", bucket), times_key(owner, f"sent-{purpose}", bucket)]

    def charge_bucket(self, owner: str, stamp: str, purpose: str, bucket: str | None) -> None:
        """The day's quota, and the pause between two codes."""
        daily, pause = self.keys_read(owner, purpose, bucket)
        self._use(daily, SENT_CODES, "account", stamp)
        self._daily.append(daily)
        self.pause(pause, "account", stamp)

    def pause(self, key: Key[Times], noun: str, stamp: str = "") -> None:
        self._use(key, ((1, self.call.parameters.code_resend_seconds),), noun, stamp)
        self._pauses.append(key)

    def charge(self, owner: str, pool: str, rules: Rules, noun: str, stamp: str = "") -> None:
        self._use(times_key(owner, pool), rules, noun, stamp)
        self._daily.append(times_key(owner, pool))

    def has_room(self, contact: str, pool: str, rules: Rules) -> bool:
        """Charges the recipient's quota, which no reply may reveal."""
        if Quota(self.call.tx, times_key(self.recipient(contact), pool), rules).wait():
            return False
        self.charge(self.recipient(contact), pool, rules, "contact")
        return True

    def put_code(self, code: Code, *keys: Key[Code]) -> None:
        self.call.tx.load(*keys)
        for key in keys:
            if old := self.call.tx.get(key):
                self._replaced[key] = code, old.earlier or old
            self.call.tx.put(key, code)

    def send_code(
        self, contact: str, bundle_id: str, language: str | None, purpose: str, code: str
    ) -> None:
        app, seconds = self.call.apps[bundle_id], self.call.parameters.code_seconds
        self.send(contact, messages.code_message(bundle_id, app, language, purpose, code, seconds))

    def send(self, contact: str, message: messages.Message) -> None:
        """Once the request's writes have landed. A failure is the request's answer."""
        call = self.call

        def deliver() -> None:
            try:
                self._deliver(contact, message)
            except NotSent as failure:
                # Our failure must not use up the day's codes, unless the message may have left.
                unused = self._pauses + ([] if failure.cause in _NO_REPLY else self._daily)
                with suppress(Outage):
                    tables, deadline = call.services.tables, call.deadline
                    transact(tables, lambda tx: self._undo(tx, unused), deadline)
                raise

        call.afterwards.append(deliver)

    def send_quietly(self, contact: str, message: messages.Message) -> None:
        """A failure is only logged."""
        self.call.afterwards_try(lambda: self._deliver(contact, message), "DeliveryFailures")

    def _undo(self, tx: Transaction, unused: list[Key[Times]]) -> None:
        tx.load(*unused, *self._replaced)
        not_delivered(self.call, tx)
        quotas.give_back(tx, unused, self.call.now)
        for key, (new, old) in self._replaced.items():
            if (stored := tx.get(key)) and stored.digest == new.digest:
                stored.earlier = old
                tx.put(key, stored)

    def _deliver(self, contact: str, message: messages.Message) -> None:
        call, app = self.call, self.call.apps[message.bundle_id]
        channels.send(call.parameters, call.services.client, app, contact, message, call.deadline)

    def _use(self, key: Key[Times], rules: Rules, noun: str, stamp: str) -> None:
        quota = Quota(self.call.tx, key, rules, stamp)
        quota.check(f"codes for this {noun}")
        quota.use()
