"""Keeping an attempt from one request to the next."""

import secrets
from typing import NoReturn

from ..call import Call
from ..constants import ATTEMPT_SECONDS
from ..crypto.encoding import digest
from ..errors import Paused, WrongCode
from ..limits import addresses
from ..login import offered
from ..store.attempts import Attempt, Step, attempt_key
from ..store.users import user_key


class Running:
    """An attempt, and the text by which its caller names it."""

    def __init__(self, call: Call, attempt: Attempt, text: str | None = None) -> None:
        self.call, self.attempt = call, attempt
        self.app = call.choose_app(attempt.bundle_id)[1]
        self._text = text or f"sgp_{secrets.token_urlsafe(32)}"
        self.key = attempt_key(digest(self._text))

    def pause(self, step: Step, **asked: object) -> NoReturn:
        self.attempt.step = step
        self.attempt.expires = self.attempt.expires or int(self.call.now) + ATTEMPT_SECONDS
        self.call.tx.put(self.key, self.attempt)
        data = {name: value for name, value in asked.items() if value is not None}
        raise Paused(None, attempt=self._text, step=step, **data)

    def end(self) -> None:
        if self.attempt.step:
            self.call.tx.delete(self.key)


def resume(call: Call, text: str) -> Running:
    call.check_proofs()
    call.refuse_replay()  # A recorded header must not get as far as a guess.
    key = attempt_key(digest(text))
    call.tx.load(key, addresses.key(call))
    attempt = call.tx.get(key)
    if not (attempt and _stands(call, attempt)):
        advice = "This login has expired, has ended or is another device's. Start again."
        raise addresses.charge(call, WrongCode(advice, reason="attempt"))
    running = Running(call, attempt, text)
    if attempt.identity is None:
        offered.require(running.app, "code")
    return running


def _stands(call: Call, attempt: Attempt) -> bool:
    app, identity = call.apps.get(attempt.bundle_id), attempt.identity
    if attempt.device_id not in (None, call.device_id) or app is None:
        return False
    if identity and not offered.opens(app, identity):
        return False
    call.tx.load(*map(user_key, attempt.stamps))
    users = {key: call.tx.get(user_key(key)) for key in attempt.stamps}
    return all(user and user.code_stamp == attempt.stamps[key] for key, user in users.items())
