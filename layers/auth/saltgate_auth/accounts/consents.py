"""An account's consents. The account has each one's stamp, which the client's sessions copy.

So withdrawing one ends those sessions in one write, and a row that the account omits is void.
"""

from ..crypto.keys import Keys
from ..errors import WrongState
from ..store import rows
from ..store.consents import Consent, consent_key
from ..store.items import new_stamp
from ..store.transaction import Transaction
from ..store.users import User

# With the account and its session, they fit one read and one transaction.
MOST = 50


def id_of(keys: Keys, user: User, client_id: str) -> str:
    return keys.digest("consent", user.user_id, client_id)[:16]


def get(tx: Transaction, account_key: str, user: User, consent_id: str) -> Consent | None:
    if consent_id not in user.consents:
        return None
    return rows.get(tx, consent_key(account_key, consent_id), user.user_id)


def of(tx: Transaction, account_key: str, user: User) -> dict[str, Consent]:
    """By consentId, newest first."""
    tx.load(*(consent_key(account_key, one) for one in user.consents))
    found = {one: get(tx, account_key, user, one) for one in reversed(user.consents)}
    return {one: consent for one, consent in found.items() if consent}


def put(tx: Transaction, keys: Keys, account_key: str, user: User, consent: Consent) -> str:
    """Gives its stamp. The caller writes the account."""
    consent_id = id_of(keys, user, consent.client_id)
    if consent_id not in user.consents and len(user.consents) >= MOST:
        advice = f"An account may allow {MOST} clients. Withdraw one on the account page."
        raise WrongState(advice, reason="tooManyConsents")
    tx.put(consent_key(account_key, consent_id), consent)
    return user.consents.setdefault(consent_id, new_stamp())


def remove(tx: Transaction, account_key: str, user: User, *consent_ids: str) -> None:
    """The caller writes the account."""
    for consent_id in consent_ids:
        del user.consents[consent_id]
        tx.delete(consent_key(account_key, consent_id))
