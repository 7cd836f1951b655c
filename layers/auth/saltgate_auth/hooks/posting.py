"""One try at a delivery."""

from .. import outbound
from .signing import Post

SECONDS = 15


def failure_of(post: Post) -> str | None:
    """Why the server did not take it. Only the status counts."""
    try:
        answer = outbound.request(
            "POST", post.url, headers=post.headers, body=post.body, seconds=SECONDS, most_bytes=None
        )
    except outbound.NoAnswer as silence:
        return silence.cause
    return None if answer.ok else f"Status{answer.status}"
