"""By a passkey, which names its account and is a second factor in itself."""

from ...accounts import lookups
from ...call import Call
from ...errors import WrongPasskey
from ...limits import addresses
from .. import challenges, passkeys
from ..pipeline import Evidence


def prove(call: Call, bundle_id: str | None, json: challenges.PasskeyAnswer) -> Evidence:
    """No wait applies, since a signature cannot be guessed."""
    if bundle_id is not None:
        call.choose_app(bundle_id)
    answer = challenges.read(call, json)
    call.check_proofs()
    call.tx.load_with_next(addresses.key(call))
    found = lookups.by_user_handle(call.tx, call.keys, answer.user_handle or "")
    wrong = WrongPasskey(serverTime=int(call.now))
    if call.subject is None:  # For the history, which takes as long with no account.
        call.concerns(*(found or (call.keys.digest("nobody", answer.user_handle or ""), None)))
    if found is None or found[1].bundle_id not in call.apps:
        raise addresses.charge(call, wrong)
    account_key, user = found
    call.audit.user_id = user.user_id
    verified = passkeys.verify(call, account_key, user, answer)
    # Only for the passkey's holder, or the answer would tell anyone which user ids exist.
    if verified:
        call.concerns(account_key, user)
        answer.check_use(call, "login", bundle_id or user.bundle_id)
    if not verified or bundle_id not in (None, user.bundle_id):
        raise addresses.charge(call, wrong)
    call.choose_app(user.bundle_id)
    amr = ["swk" if verified.synced else "hwk", "user", "mfa"]
    used = passkeys.used_by(user, answer)
    return Evidence(account_key, user, amr, factor=True, made_by=used.id if used else None)
