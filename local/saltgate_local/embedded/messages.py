"""SES and SNS, on moto. What they accept goes to the outbox."""

from email.utils import parseaddr
from typing import Any

from saltgate_local.clients import ACCOUNT, REGION, without_aws_settings
from saltgate_local.embedded.bridge import Answer, Service, bound, dispatch
from saltgate_local.outbox import Outbox

with without_aws_settings():
    from moto.core.request import normalize_request
    from moto.ses.models import SESBackend
    from moto.ses.responses import EmailResponse
    from moto.sns.models import SNSBackend
    from moto.sns.responses import SNSResponse

_EMAIL_PARTS = {
    "subject": "Message.Subject.Data",
    "text": "Message.Body.Text.Data",
    "html": "Message.Body.Html.Data",
}


def ses(outbox: Outbox) -> Service:
    """Takes any sender as verified."""

    def answer(request: Any) -> Answer:
        backend = SESBackend(REGION, ACCOUNT)
        sent = normalize_request(request).values
        backend.verify_email_identity(parseaddr(sent.get("Source", ""))[1])
        reply = dispatch(bound(EmailResponse, backend=backend), request)
        for message in backend.sent_messages:
            for address in message.destinations["ToAddresses"]:
                parts = {part: sent[field] for part, field in _EMAIL_PARTS.items() if field in sent}
                outbox.add(address, parts.pop("text", ""), **parts)
        return reply

    return answer


def sns(outbox: Outbox) -> Service:
    def answer(request: Any) -> Answer:
        backend = SNSBackend(REGION, ACCOUNT)
        reply = dispatch(bound(SNSResponse, backend=backend), request)
        for number, text in backend.sms_messages.values():
            outbox.add(number, text)
        return reply

    return answer
