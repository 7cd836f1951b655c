"""Events, as deliveries to the webhooks that want them."""

from ..settings.apps import App
from . import signing
from .deliveries import Delivery

KIND = "webhook"


def of_event(app: App, type: str, happened_at: float, detail: dict[str, str]) -> list[Delivery]:
    return [
        delivery(name, type, happened_at, detail)
        for name, webhook in app.webhooks.items()
        if type in (webhook.events or [type])
    ]


def delivery(name: str, type: str, happened_at: float, detail: dict[str, str]) -> Delivery:
    return Delivery(
        kind=KIND,
        bundle_id=detail["bundleId"],
        target=name,
        message_id=detail["eventId"],
        type=type,
        body=signing.payload(type, happened_at, detail),
    )


def post(app: App, one: Delivery, now: float) -> signing.Post | None:
    webhook = app.webhooks.get(one.target)
    return signing.signed(webhook, one.message_id, one.body, now) if webhook else None
