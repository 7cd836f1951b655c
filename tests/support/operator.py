"""An operator who acts through the layer, with no command and no audit log."""

from urllib.parse import parse_qsl

from saltgate_auth.clock import Deadline
from saltgate_auth.operator.actor import Actor, AuditTrail
from tests.support.wire import BASE


class Operator(Actor, AuditTrail):
    url = BASE

    def __init__(self, stack):
        self.services = stack.services

    def open_audit(self):
        return self

    def record(self, *_, **__):
        pass

    def deadline(self):
        return Deadline(self.services.clock, 60)


def invitation(stack):
    """The fields of the link in the last message."""
    (link,) = [word for word in stack.outbox[-1]["text"].split() if word.startswith(BASE)]
    return dict(parse_qsl(link.partition("#invited&")[2]))
