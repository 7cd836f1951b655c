"""A POST as Standard Webhooks specifies it."""

import base64
import hmac
from datetime import UTC, datetime

import msgspec

from ..settings.hooks import Hook


class Post(msgspec.Struct, frozen=True):
    url: str
    headers: dict[str, str]
    body: bytes


def payload(type: str, happened_at: float, data: object) -> str:
    moment = datetime.fromtimestamp(int(happened_at), UTC)
    return msgspec.json.encode({"type": type, "timestamp": moment, "data": data}).decode()


def signed(hook: Hook, message_id: str, body: str, now: float) -> Post:
    key = base64.b64decode(hook.secret.removeprefix("whsec_") + "==")
    mac = hmac.digest(key, f"{message_id}.{int(now)}.{body}".encode(), "sha256")
    headers = {
        "Content-Type": "application/json",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now)),
        "webhook-signature": f"v1,{base64.b64encode(mac).decode()}",
    }
    return Post(hook.url, headers, body.encode())
