"""The hooks: calls that a request waits for."""

import secrets
import unicodedata
from typing import Any, TypeVar

import msgspec

from .. import outbound
from ..clock import Deadline
from ..errors import Forbidden, Outage
from ..settings.hooks import Hook
from . import signing

SECONDS = 3
_LONGEST_ANSWER = 64 * 1024
_LONGEST_REFUSAL = 300


# A misspelt `refuse` must not let anyone in, so an unknown field makes a bad answer.
class Answer(msgspec.Struct, forbid_unknown_fields=True):
    refuse: str | None = None


class SignUpAnswer(Answer):
    metadata: dict[str, Any] | None = None
    roles: list[str] | None = None


class TokenAnswer(Answer):
    claims: dict[str, Any] | None = None


A = TypeVar("A", bound=Answer)


def ask(hook: Hook, name: str, data: object, shape: type[A], deadline: Deadline) -> A:
    """Raises the hook's refusal. An empty body is a yes."""
    body = tell(hook, name, data, deadline, _LONGEST_ANSWER)
    try:
        answer = msgspec.json.decode(body.strip() or b"{}", type=shape)
    except (ValueError, RecursionError, msgspec.DecodeError):
        raise failure(name, "BadAnswer") from None
    if answer.refuse is not None:
        raise Forbidden(_one_line(answer.refuse) or "The app has refused this.", reason="refused")
    return answer


def tell(
    hook: Hook, name: str, data: object, deadline: Deadline, most_bytes: int | None = None
) -> bytes:
    deadline.before_call()
    now = deadline.clock.now()
    post = signing.signed(hook, secrets.token_hex(16), signing.payload(name, now, data), now)
    try:
        answer = outbound.request(
            "POST",
            post.url,
            headers=post.headers,
            body=post.body,
            seconds=SECONDS,
            most_bytes=most_bytes,
        )
    except outbound.NoAnswer as silence:
        raise failure(name, silence.cause) from None
    if not answer.ok:
        raise failure(name, f"Status{answer.status}")
    return answer.body


def failure(name: str, cause: str) -> Outage:
    advice = f"The app's hook {name} failed ({cause}), so nothing has changed. Try again."
    return Outage(f"{name}:{cause}", advice)


def _one_line(text: str) -> str:
    shown = (" " if unicodedata.category(one) == "Cc" else one for one in text[:_LONGEST_REFUSAL])
    return " ".join("".join(shown).split())
