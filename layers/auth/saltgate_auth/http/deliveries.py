"""Tries the deliveries that the queue hands over. One that fails comes back after a pause."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

from .. import aws, services
from ..audit import Audit
from ..clock import Deadline
from ..errors import Outage
from ..hooks import deliveries, posting, webhooks
from ..hooks.deliveries import Delivery
from ..hooks.signing import Post
from ..oauth import backchannel
from ..services import Services
from ..settings.apps import App
from ..store.transaction import Transaction, transact
from .outcome import audited

# By kind. None means that the settings no longer have the target.
POSTS: dict[str, Callable[[App, Delivery, float], Post | None]] = {
    webhooks.KIND: webhooks.post,
    backchannel.KIND: backchannel.post,
}

_SECONDS = 45


def deliverer() -> Callable[[dict[str, Any], Any], dict[str, Any]]:
    services.warm_up()
    return _handle


def _handle(event: dict[str, Any], context: Any) -> dict[str, Any]:
    records, done = event["Records"], set[str]()
    audited("deliveries", context, partial(_deliver, records, done), read_only=True)
    again = (record["messageId"] for record in records if record["messageId"] not in done)
    return {"batchItemFailures": [{"itemIdentifier": message_id} for message_id in again]}


def _deliver(records: list[dict[str, Any]], done: set[str], stack: Services, audit: Audit) -> None:
    deadline = Deadline(stack.clock, _SECONDS)
    apps = stack.app_settings.apps(deadline)

    def read(tx: Transaction) -> list[tuple[dict[str, Any], Post | None]]:
        tx.load(*(deliveries.key_in(record["body"]) for record in records))
        found = []
        for record in records:
            try:
                one = deliveries.named_by(tx, record["body"])
            except Outage as outage:  # It ends in the dead-letter queue, and holds up no other.
                audit.failure("Bugs", f"{outage.cause} in a delivery")
                continue
            if one is None:
                done.add(record["messageId"])
                continue
            try:
                post = POSTS[one.kind](apps.get(one.bundle_id, App()), one, tx.now)
            except Outage as outage:  # KMS, for a logout token. The queue hands it over again.
                audit.failure("Outages", outage.cause)
            else:
                found.append((record, post))
        return found

    def send(post: Post | None) -> str | None:
        # Tried again like any failure: this container's settings may be older than the event.
        return posting.failure_of(post) if post else "NotInTheSettings"

    due = transact(stack.tables, read, deadline)
    with ThreadPoolExecutor(len(records)) as pool:
        tries = [(record, pool.submit(send, post)) for record, post in due]
    for record, outcome in tries:
        if _settle(stack, audit, record, outcome.result(), deadline):
            done.add(record["messageId"])


def _settle(
    stack: Services, audit: Audit, record: dict[str, Any], cause: str | None, deadline: Deadline
) -> bool:
    """Whether the queue is done with it."""

    def note(tx: Transaction) -> Delivery | None:
        one = deliveries.named_by(tx, record["body"])
        if one and cause:
            one.tries, one.cause = one.tries + 1, cause
            one.given_up = tx.now >= one.since + deliveries.TRIED_FOR
            tx.put(one.key, one)
            return one
        if one:
            tx.delete(one.key)
        return None

    if (failed := transact(stack.tables, note, deadline)) is None:
        return True
    audit.bundle_id = failed.bundle_id
    audit.failure("WebhookFailures", f"{failed.target}:{cause}")
    sqs, parameters = stack.client("sqs"), stack.parameters
    if failed.given_up:
        queue = parameters.dead_letter_queue
        aws.call(sqs.send_message, deadline, QueueUrl=queue, MessageBody=failed.message)
    else:
        aws.call(
            sqs.change_message_visibility,
            deadline,
            QueueUrl=parameters.delivery_queue,
            ReceiptHandle=record["receiptHandle"],
            VisibilityTimeout=failed.pause,
        )
    return failed.given_up
