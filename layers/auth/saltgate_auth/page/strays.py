"""A GET that fits no route. API Gateway matches letter for letter, and takes no closing slash."""

from urllib.parse import parse_qsl

from .documents import document
from .replies import Reply, reply

# What people type into a library's settings, or a library builds from an issuer with a slash.
_TYPED = (
    *("authorize", "endSession", "console"),
    *(".well-known/openid-configuration", ".well-known/jwks.json"),
)
_NO_PAGE = "There is no such page. /.well-known/openid-configuration lists the addresses."


def stray(public_url: str, path: str, query: str, accept: str, accepted: str | None) -> Reply:
    for meant in _TYPED:
        if path.strip("/").lower() == meant.lower():
            location = f"{public_url}/{meant}{'?' * bool(query)}{query}"
            return reply(307, "text/plain", "", {"Location": location})
    if "text/html" not in accept:
        return reply(404, "application/json", '{"message": "Not Found"}')  # as the gateway's
    config = {"mode": "error", "problem": "request", "message": _NO_PAGE}
    if languages := dict(parse_qsl(query)).get("ui_locales"):
        config["uiLocales"] = languages
    return document(public_url, config, 404, accepted)
