"""Seeing what webhooks have failed, sending it again, and trying an endpoint."""

import secrets
from collections.abc import Iterable

from .. import aws
from ..hooks import deliveries, posting, signing
from ..hooks.deliveries import Delivery
from .actor import Actor

TEST_EVENT = "webhook.test"


def failed(actor: Actor, bundle_id: str | None, target: str | None) -> list[Delivery]:
    """Those that were given up, and those that are still tried. The oldest come first."""
    stored = deliveries.stored(actor.services.tables, actor.deadline)
    return failed_among(actor, stored, bundle_id, target)


def failed_among(
    actor: Actor, stored: Iterable[Delivery], bundle_id: str | None, target: str | None
) -> list[Delivery]:
    found = (
        one for one in stored if bundle_id in (None, one.bundle_id) and target in (None, one.target)
    )
    # One that was never tried in all its time has been lost by the queue.
    long_ago = actor.services.clock.now() - deliveries.TRIED_FOR
    failures = (one for one in found if one.cause or one.since < long_ago)
    return sorted(failures, key=lambda one: one.since)


def resend(actor: Actor, chosen: list[Delivery]) -> None:
    """Each gets another day of tries, under the id that it had."""
    services = actor.services
    sqs, queue = services.client("sqs"), services.parameters.delivery_queue
    with actor.open_audit().around("adminResendWebhooks", count=len(chosen)):
        for first in range(0, len(chosen), 100):
            part = chosen[first : first + 100]
            deliveries.start(services.tables, sqs, queue, part, actor.deadline())
    _clear_dead_letters(actor)


def discard(actor: Actor, chosen: list[Delivery]) -> None:
    with actor.open_audit().around("adminDiscardWebhooks", count=len(chosen)):
        actor.services.tables.discard([one.key for one in chosen], actor.deadline())
    _clear_dead_letters(actor)


def test(actor: Actor, bundle_id: str, name: str) -> str | None:
    """One try, from here. Gives why it failed."""
    now, event_id = actor.services.clock.now(), secrets.token_hex(16)
    body = signing.payload(TEST_EVENT, now, {"eventId": event_id, "bundleId": bundle_id})
    webhook = actor.app(bundle_id).webhooks[name]
    return posting.failure_of(signing.signed(webhook, event_id, body, now))


def _clear_dead_letters(actor: Actor) -> None:
    """Those that stand for nothing any more. The alarm ends when none is left."""
    sqs, seen = actor.services.client("sqs"), set[str]()
    queue = {"QueueUrl": actor.services.parameters.dead_letter_queue}
    while True:
        reply = aws.call(
            sqs.receive_message,
            actor.deadline(),
            MaxNumberOfMessages=10,
            WaitTimeSeconds=1,
            **queue,
        )
        fresh = [one for one in reply.get("Messages", []) if one["Body"] not in seen]
        for message in fresh:
            if _is_live(actor, message["Body"]):
                seen.add(message["Body"])
                continue
            handle = message["ReceiptHandle"]
            aws.call(sqs.delete_message, actor.deadline(), ReceiptHandle=handle, **queue)
        if not fresh:
            return


def _is_live(actor: Actor, message: str) -> bool:
    return actor.transact(lambda tx: deliveries.named_by(tx, message)) is not None
