"""Telling the confirmed contact what has happened to the account."""

from ..clock import Deadline
from ..crypto.keys import Keys
from ..delivery import channels
from ..delivery.messages import Notice, notice_message
from ..services import Services
from ..settings import NOTICES_OF_A_KIND
from ..store.transaction import Transaction, transact
from ..store.transient import times_key
from ..store.users import User
from .call import Call
from .quotas import Quota


def tell(call: Call, user: User, notice: Notice) -> None:
    """Sent once the change has landed, to the contact that the account has now."""
    if contact := user.contact:
        call.afterwards_try(
            lambda: send(call.services, user.bundle_id, contact, notice, call.deadline),
            "DeliveryFailures",
        )


def send(
    services: Services, bundle_id: str, contact: str, notice: Notice, deadline: Deadline
) -> None:
    # A quota for each kind, so that a flood of one cannot hide another.
    key = times_key(recipient(services.keys, contact), notice.name)

    def take_turn(tx: Transaction) -> bool:
        quota = Quota(tx, key, NOTICES_OF_A_KIND)
        if quota.wait():
            return False
        quota.use()
        return True

    if transact(services.tables, take_turn, deadline):
        message = notice_message(bundle_id, notice)
        channels.send(services.settings, services.client, contact, message, deadline)


def recipient(keys: Keys, contact: str) -> str:
    return keys.digest("recipient", contact.lower())
