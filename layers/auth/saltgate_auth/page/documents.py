"""The HTML that starts the page, in one of its modes."""

import html
import json
import re
from collections.abc import Mapping
from pathlib import Path
from string import Template
from typing import Any
from urllib.parse import urlsplit

import msgspec

from .. import errors, services
from ..clock import Deadline
from ..constants import REQUEST_SECONDS
from ..login.app_info import AppInfo, describe
from ..settings_cache import Apps
from .files import hashed_name, names, text
from .replies import Reply, policy, reply

_TEMPLATE = Path(__file__).resolve().parent / "document.html"
_BREACH_SERVICE = "https://api.pwnedpasswords.com"
_NOT_STARTED = "The page has not started. Reload it. If that does not help, update your browser."


def document(
    public_url: str, config: Mapping[str, Any], status: int = 200, accepted: str | None = None
) -> Reply:
    """The page, told what to do by `config`, whose shapes are in page/hosted/config.js.

    `accepted` is the request's Accept-Language.
    """
    if "bundleId" not in config:
        return _render(public_url, config, None, status, accepted)
    stack = services.current()
    try:
        # The caller has just read them, so this is a read only if the cache ran out meanwhile.
        bundle_id, app = read_apps(stack).choose(config["bundleId"])
    except errors.ApiError as error:
        return failure(public_url, error, accepted, config.get("uiLocales"))
    return _render(
        public_url, config, describe(bundle_id, app, stack.parameters, public_url), status, accepted
    )


def failure(
    public_url: str, error: errors.ApiError, accepted: str | None, ui_locales: str | None
) -> Reply:
    if isinstance(error, errors.UnknownApp):
        problem, status, message = "app", 404, "This service has no such app. Check bundleId."
    else:
        problem, status, message = "outage", error.status, str(error)
    config = {"mode": "error", "problem": problem, "message": message}
    languages = {"uiLocales": ui_locales} if ui_locales else {}
    return document(public_url, config | languages, status, accepted)


def read_apps(stack: services.Services) -> Apps:
    return stack.app_settings.apps(Deadline(stack.clock, REQUEST_SECONDS))


def _language(*wishes: str | None) -> str:
    """What the page will most likely choose, so that its words can come in the HTML."""
    known = {re.split("[-.]", name)[0]: name.split(".")[0] for name in names(".json")}
    stems = re.findall(r"(?:^|[ ,])([a-z]+)", " ".join(filter(None, wishes)).lower())
    return next((known[stem] for stem in stems if stem in known), "en")


def _render(
    public_url: str,
    config: Mapping[str, Any],
    app: AppInfo | None,
    status: int,
    accepted: str | None,
) -> Reply:
    # From the root, since a base path is also reached without its closing slash.
    base = urlsplit(public_url).path.rstrip("/")
    icon = f"{base}/page/{hashed_name('icon.svg')}"
    if app and app.logo_url:
        icon = base + app.logo_url.removeprefix(public_url)
    # With the app's settings in it, the form need not wait for a second function to start.
    told = {**config, "url": public_url, **({"app": msgspec.to_builtins(app)} if app else {})}
    language = _language(config.get("uiLocales"), accepted, app.language if app else None)
    values = {
        "language": language,
        "words": text(f"{language}.json"),
        "files": " ".join(names(".js") + names(".json")),
        "name": app.name if app else "saltgate",
        "app": app.bundle_id if app else "",
        "icon": icon,
        "styles": f"{base}/page/{hashed_name('page.css')}",
        "script": f"{base}/page/{hashed_name('page.js')}",
        "config": json.dumps(told),
        "message": config.get("message", _NOT_STARTED),
        "shown": "now" if "message" in config else "later",
    }
    # Every value goes through one escape, so that whatever a request carried stays text.
    escaped = {name: html.escape(value) for name, value in values.items()}
    body = Template(_TEMPLATE.read_text("utf-8")).substitute(escaped)
    also = _BREACH_SERVICE if app and app.password_policy.refuse_breached else ""
    headers = {
        "Content-Security-Policy": policy(also_connect_to=also, post_to=config.get("postTo"))
    }
    return reply(status, "text/html; charset=utf-8", body, headers)
