"""AWS's services, answering a botocore client inside this process."""

from saltgate_local.embedded.bridge import Service, call, client
from saltgate_local.embedded.bus import EventBus
from saltgate_local.embedded.dynamodb import DynamoDB
from saltgate_local.embedded.kms import Keys
from saltgate_local.embedded.messages import ses, sns
from saltgate_local.embedded.queues import Queues
from saltgate_local.embedded.secret import secrets_manager

__all__ = [
    "DynamoDB",
    "EventBus",
    "Keys",
    "Queues",
    "Service",
    "call",
    "client",
    "secrets_manager",
    "ses",
    "sns",
]
