"""Our limits on guessing, for a password that only the old pool can judge."""

from collections.abc import Callable
from contextlib import suppress

from ..accounts import names
from ..call import Call
from ..constants import LAST_CALL_SECONDS, MINUTE, REQUEST_SECONDS
from ..errors import Outage, Throttled, WrongPassword
from ..limits import throttle
from ..store.items import Key
from ..store.transaction import Transaction, transact
from ..store.transient import Guesses, guesses_key
from . import cognito
from .cognito import Verdict
from .old_hashes import OldHash

_WAITED = "waited for the pool"
_MOST_LOOKS = 100


def judge(call: Call, account: names.Account, bucket: str, old: OldHash, password: str) -> Verdict:
    """The guess lands as a wrong one first, so that the pool gets none beyond our limits."""
    account_key, user = account.account_key, account.user
    # With the hash in it, since the owner may reset the password while the answer is on its way.
    question = f"old password {old}"
    under_way = guesses_key(account_key, f"{bucket} under way")
    is_new = question not in call.memory.answers
    if is_new:
        _check_wait(call, account, bucket, under_way)
    call.refuse_replay()
    if (pool := account.app.cognito) is None:
        raise cognito.down("NotInSettings")
    if is_new:
        throttle.count_wrong_guess(call, account_key, user, bucket)
        until = int(call.now) + REQUEST_SECONDS + LAST_CALL_SECONDS
        mark = Guesses(stamp="", failures=0, blocked_until=0, expires=until)
        call.tx.put(under_way, mark, always=True)

    def ask() -> Verdict:
        try:
            verdict = cognito.ask(pool, old, password)
        except Outage:
            # Or a few tries during an outage would be reported as too many wrong passwords.
            with suppress(Outage):
                throttle.take_guess_back(call, account_key, bucket)
                _apart(call, lambda tx: tx.delete(under_way))
            raise
        if verdict in (Verdict.RIGHT, Verdict.SECOND_FACTOR):
            return verdict
        with suppress(Outage):
            _apart(call, lambda tx: tx.delete(under_way))
        if verdict is Verdict.LOCKED_OUT:
            raise Throttled("wrong passwords", MINUTE)
        raise WrongPassword(serverTime=int(call.now))

    verdict = call.outside(question, ask)
    # Only with the move itself, or with the lock that the pool's demand turns on.
    call.tx.delete(
        under_way, always=verdict is Verdict.SECOND_FACTOR and not (user and user.locked)
    )
    return verdict


def _check_wait(call: Call, account: names.Account, bucket: str, under_way: Key[Guesses]) -> None:
    """Guesses that are under way may be right, so a request that they block waits for them.

    If one moves the account, the flow does not come back here. Its own password is never judged.
    """
    if _WAITED in call.memory.answers:
        raise call.memory.answers[_WAITED]
    try:
        throttle.check_wait(call, account.account_key, account.user, bucket)
    except Throttled as throttled:
        refusal = throttled
    else:
        return

    def wait() -> Throttled:
        for looks in range(_MOST_LOOKS):
            if not (_apart(call, lambda tx: tx.get(under_way)) and call.deadline.pause(looks)):
                break
        return refusal

    call.outside(_WAITED, wait)


def _apart(call: Call, flow: Callable[[Transaction], object]) -> object:
    return transact(call.services.tables, flow, call.deadline)
