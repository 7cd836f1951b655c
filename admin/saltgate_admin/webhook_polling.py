"""The parameter Webhooks. Lambda pays for polling even an empty queue, so it is off until needed.

Its value is None for a stack without the parameter.
"""

from collections.abc import Iterator, Mapping

from saltgate_auth.settings.apps import App


def is_lacking(present: str | None, apps: Mapping[str, App] | None) -> bool:
    return present != "on" and any(map(_delivers, (apps or {}).values()))


def _delivers(app: App) -> bool:
    return bool(app.webhooks) or any(one.backchannel_logout_uri for one in app.clients.values())


def warnings(present: str | None, apps: Mapping[str, App]) -> Iterator[str]:
    if is_lacking(present, apps):
        yield (
            "An app has webhooks or back-channel logouts, but none is sent until you run "
            "`make deploy`, or set the parameter Webhooks=on. They wait for up to 14 days."
        )
