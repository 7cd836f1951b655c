"""The checks that span several keys: of one table, or of the whole stack."""

import re
from collections.abc import Iterator, Mapping

from saltgate_auth.delivery.wording import BUILT_IN
from saltgate_auth.profiles.fields import STANDARD
from saltgate_auth.settings.apps import App, File
from saltgate_auth.settings.clients import Client
from saltgate_auth.settings.messages import Wording
from saltgate_auth.settings.profiles import Field
from saltgate_auth.settings.providers import Provider
from saltgate_auth.settings.schema import Table

from .checks import apis, messages, providers
from .declared import keys_of
from .place import Place, join, suggestion

UNDER_AN_APP = 'It belongs under a heading like [apps."com.example.app"].'


def checked(table: Table, at: Place) -> Table:
    """A key that was refused has its default here."""
    match table:
        case App():
            _app(table, at)
        case Client():
            _client(table, at)
        case Field():
            _field(table, at)
        case Provider():
            providers.whole(table, at)
        case Wording():
            _wording(table, at)
    return table


def _app(app: App, at: Place) -> None:
    apis.check_scopes(app, at)
    tag, known = app.language, [*BUILT_IN, *app.messages]
    if tag not in known and tag.partition("-")[0] not in known:
        advice = suggestion(tag, known)
        (at / "language").refuse(f"there are no messages in {tag}. Add them. {advice}")
    if app.sign_up == "verified" and app.account_kind == "name":
        (at / "account_kind").refuse('must be email, phone or contact, as sign_up is "verified".')
    profile = [*STANDARD, *app.fields]
    for name in app.sign_up_fields:
        if name not in profile:
            (at / "sign_up_fields").refuse(f"{name} is not a field. {suggestion(name, profile)}")


def _field(field: Field, at: Place) -> None:
    if field.type == "choice" and not field.choices and not at.has_unknown_keys:
        at.refuse("needs choices, a list of texts.")
    if field.choices and field.type != "choice":
        (at / "choices").refuse('goes only with type = "choice".')


def _client(client: Client, at: Place) -> None:
    apis.check_client(client, at)
    # A backend that only calls /introspect has a secret, and nowhere to go back to.
    uses = (at.given.get(key) for key in ("redirect_uris", "secret_env", "keep_secret"))
    if not (at.has_unknown_keys or any(uses) or "device_code" in client.grants):
        at.refuse("needs redirect_uris to log users in, or secret_env to check tokens.")


def _wording(wording: Wording, at: Place) -> None:
    language, kind = messages.language(at.path[-2]), at.path[-1]
    usual = BUILT_IN.get(language.partition("-")[0], {}).get(kind, Wording())
    for part in keys_of(Wording):
        setattr(wording, part, getattr(wording, part) or getattr(usual, part))
        if at.lacks(part) and not getattr(usual, part):
            (at / part).refuse(f"is missing, and {language} has no built-in words.")


def of_the_stack(apps: Mapping[str, App], parameter: Mapping[str, str]) -> Iterator[str]:
    """`parameter` has the scheme of each app in the parameter Apps."""
    yield from apis.repeated(apps)
    owners: dict[str, str] = {}
    for bundle_id, app in apps.items():
        if app.is_restricted and bundle_id in parameter:
            yield _also_in_apps(bundle_id, app, parameter)
        for client_id in app.clients:
            client = join("apps", bundle_id, "clients", client_id)
            # A token's audience is one or the other, and must not be taken for both.
            if client_id in apps or client_id in parameter:
                yield f"{client}: a client_id may not be a bundleId. Rename the client."
            elif owners.setdefault(client_id, bundle_id) != bundle_id:
                yield f"{client}: {owners[client_id]} has this client_id too. Rename one."


def _also_in_apps(bundle_id: str, app: App, parameter: Mapping[str, str]) -> str:
    key = "second_factor" if app.sign_up == "open" else "sign_up"
    others = ",".join(
        name if scheme == "signed-time" else f"{name}:{scheme}"
        for name, scheme in parameter.items()
        if name != bundle_id
    )
    return (
        f'{join("apps", bundle_id, key)}: an app that is "{getattr(app, key)}" may not also be '
        "in the parameter Apps, as a rollback would open it. To move it with no outage: "
        "(1) apply the file with this app in it, but with no sign_up or second_factor; "
        f'(2) a minute later, run `make deploy PARAMETERS="Apps={others}"`; '
        "(3) put those keys back, and apply again."
    )


def advice(table: type[Table], unknown: str) -> str | None:
    """For a key that no spelling would mend."""
    if unknown in ("secret", "client_secret") and "secret_env" in keys_of(table):
        return "Keep the secret in an environment variable, and name that in secret_env."
    if table is Client and re.search("back.?channel", unknown, re.IGNORECASE):
        return "Did you mean backchannel_logout_uri?"
    if table is Client and re.search("(log|sign).?(out|off)", unknown, re.IGNORECASE):
        return "Did you mean logout_uris?"
    if table is Client and "callback" in unknown.lower():
        return "Did you mean redirect_uris?"
    if table is File and unknown in keys_of(App):
        return UNDER_AN_APP
    if table is App and unknown in keys_of(Client):
        return "It belongs to one of the app's clients."
    return "Did you mean text?" if (table, unknown) == (Wording, "body") else None
