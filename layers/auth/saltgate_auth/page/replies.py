"""Lambda replies that carry the page's security headers."""

from collections.abc import Mapping
from typing import Any
from urllib.parse import quote

Reply = dict[str, Any]


def policy(*, also_connect_to: str = "", post_to: str | None = None) -> str:
    # A policy names no query, and gives its own meaning to a comma, a semicolon and a quote.
    forms = quote(post_to.partition("?")[0], safe=":/%@!$&()+=") if post_to else "'none'"
    return "; ".join(
        [
            "default-src 'none'",
            "script-src 'self' 'wasm-unsafe-eval'",
            "worker-src 'self'",
            "style-src 'self'",
            "img-src 'self'",
            f"connect-src 'self' {also_connect_to}".strip(),
            "base-uri 'none'",
            f"form-action {forms}",  # were the script to fail, a form must not post the password
            "frame-ancestors 'none'",
        ]
    )


# Scripts get them too, because a worker obeys the policy on its own file. There is no
# Cross-Origin-Opener-Policy: it would cut off an app that opens the login in a pop-up.
GUARDS = {
    "Content-Security-Policy": policy(),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


def reply(status: int, content_type: str, body: str, headers: Mapping[str, str] = {}) -> Reply:
    usual = {"Content-Type": content_type, "Cache-Control": "no-store"}
    return {"statusCode": status, "headers": {**GUARDS, **usual, **headers}, "body": body}
