"""The handler that serves the account page, the console, their files and the apps' logos."""

from typing import Any
from urllib.parse import parse_qsl

from .. import errors, services
from ..audit import Audit
from ..page import console, documents, files, logos, strays
from ..page.replies import Reply
from .event import Event, header, own_url
from .outcome import audited


class AccountPage:
    name = "page"

    def __init__(self) -> None:
        services.warm_up()

    def __call__(self, event: Event, context: Any) -> Reply:
        return files.compressed(self._answer(event, context), header(event, "accept-encoding"))

    def _answer(self, event: Event, context: Any) -> Reply:
        if event.get("routeKey") == "GET /console":
            return console.document(own_url(event))
        parts = event.get("pathParameters") or {}
        if path := parts.get("stray"):
            wishes = header(event, "accept") or "", header(event, "accept-language")
            return strays.stray(own_url(event), path, event.get("rawQueryString", ""), *wishes)
        name = parts.get("file")
        if name not in (None, "logo"):  # these need no settings, so the outage page has them too
            return files.file(name, header(event, "accept-encoding") or "")
        query = dict(parse_qsl(event.get("rawQueryString", "")))
        # `app` is what the local page took before there was a hosted one.
        wanted = query.get("bundleId") or query.get("app")
        public_url = own_url(event)
        accepted, ui_locales = header(event, "accept-language"), query.get("ui_locales")

        def work(stack: services.Services, audit: Audit) -> Reply:
            apps = documents.read_apps(stack)
            if name:
                return logos.logo(apps.get(wanted or ""), query.get("v"))
            bundle_id, _ = apps.choose(wanted or next(iter(apps), None))
            config = {"mode": "account", "bundleId": bundle_id}
            config |= {"uiLocales": ui_locales} if ui_locales else {}
            return documents.document(public_url, config, 200, accepted)

        result = audited(self.name, context, work, read_only=True)
        if isinstance(result, errors.ApiError):
            return documents.failure(public_url, result, accepted, ui_locales)
        return result
