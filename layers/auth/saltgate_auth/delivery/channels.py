"""Sending a message to a contact that `contacts.normalize` has passed."""

from collections.abc import Callable
from typing import Any

from .. import aws
from ..clock import Deadline
from ..errors import BadRequest, NotSent, Outage
from ..parameters import StackParameters
from ..settings.apps import App
from ..settings.hooks import Hook
from .messages import Message


def _content(text: str) -> dict[str, str]:
    # SES takes ASCII unless it is told otherwise.
    return {"Data": text, "Charset": "UTF-8"}


def _hook(app: App, contact: str) -> Hook | None:
    return app.hook_for("email" if "@" in contact else "sms")


def check_reachable(parameters: StackParameters, app: App, contact: str) -> None:
    if "@" in contact:
        if not (parameters.email_sender or _hook(app, contact)):
            raise NotSent("NoEmailSender", "E-mail is not set up. Set the parameter EmailSender.")
    elif not parameters.sms_countries:
        if _hook(app, contact):
            return
        advice = "Text messages are not set up. Set the parameter SmsCountryCodes."
        raise NotSent("NoSmsCountryCodes", advice)
    # No country code is the start of another, so a prefix is enough.
    elif not any(
        code == "*" or contact.startswith(f"+{code}") for code in parameters.sms_countries
    ):
        raise BadRequest(
            "contact has a country code that the parameter SmsCountryCodes leaves out."
        )


def reaches(parameters: StackParameters, app: App, contact: str | None) -> bool:
    try:
        check_reachable(parameters, app, contact or "")
    except (BadRequest, NotSent):
        return False
    return bool(contact)


def send(
    parameters: StackParameters,
    client: Callable[[str], Any],
    app: App,
    contact: str,
    message: Message,
    deadline: Deadline,
) -> None:
    try:
        check_reachable(parameters, app, contact)
    except BadRequest as error:
        # The parameter has changed since the contact was confirmed: not the caller's mistake.
        raise NotSent("CountryNotAllowed", f"The account's {error}") from None
    try:
        if hook := _hook(app, contact):
            _hand_over(hook, contact, message, deadline)
        elif "@" in contact:
            aws.call(
                client("ses").send_email,
                deadline,
                Source=parameters.email_sender,
                Destination={"ToAddresses": [contact]},
                Message={
                    "Subject": _content(message.subject),
                    "Body": {"Text": _content(message.text), "Html": _content(message.html)},
                },
            )
        else:
            urgent = {"DataType": "String", "StringValue": "Transactional"}
            aws.call(
                client("sns").publish,
                deadline,
                PhoneNumber=contact,
                Message=message.text,
                MessageAttributes={"AWS.SNS.SMS.SMSType": urgent},
            )
    except Outage as outage:
        raise NotSent(outage.cause) from None


def _hand_over(hook: Hook, contact: str, message: Message, deadline: Deadline) -> None:
    from ..hooks import asking  # Other apps do not pay for loading it.

    data = {
        "to": contact,
        "bundleId": message.bundle_id,
        "kind": message.kind,
        "language": message.language,
        "subject": message.subject,
        "text": message.text,
        "html": message.html,
        "code": message.code,
    }
    asking.tell(hook, "send_message", data, deadline)
