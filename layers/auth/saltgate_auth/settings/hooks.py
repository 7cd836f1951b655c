from typing import Annotated, Literal

from .schema import Secret, Setting, Table

Channel = Literal["email", "sms"]

_ID, _FORM = r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}", "up to 64 ASCII letters, digits, _ and -"
WebhookId = Annotated[str, Setting("webhook", pattern=_ID, form=_FORM)]
_Events = list[Annotated[str, Setting("event", check="hooks.event")]]


class Hook(Table, kw_only=True):
    """A server of the app's, which a request waits for."""

    url: Annotated[str, Setting("Where to POST.", check="urls.web_url")]
    secret: Annotated[str, Secret("What signs it: `whsec_` and base64.", check="hooks.secret")]


class MessageHook(Hook, kw_only=True):
    """Sends the app's messages, in place of SES and SNS."""

    channels: Annotated[tuple[Channel, ...], Setting("Those that it takes.")] = ("email", "sms")


class Hooks(Table, kw_only=True, frozen=True):  # type: ignore[misc]
    """The app's hooks."""

    before_sign_up: Hook | None = None
    before_token: Hook | None = None
    send_message: MessageHook | None = None


# One for all apps, as only the default object itself is left out of what is stored.
NO_HOOKS = Hooks()


class Webhook(Hook, kw_only=True):
    """A server of the app's, which is told of events."""

    events: Annotated[_Events, Setting("Those to send, if not all.")] = []
