"""Which of an account's ways in its app offers today."""

from ..errors import Forbidden
from ..settings.apps import App, Method
from ..store.links import Identity, Link
from ..store.users import User


def require(app: App, method: Method) -> None:
    if method not in app.login:
        raise Forbidden(f'This app\'s setting login leaves out "{method}".', reason="method")


def has_password(app: App, user: User) -> bool:
    return user.has_password and "password" in app.login


def title(app: App, provider_id: str) -> str:
    """What users call a provider, which the settings may have dropped."""
    provider = app.providers.get(provider_id)
    return provider.title(provider_id) if provider else provider_id


def opens(app: App, one: Link | Identity) -> bool:
    return one.provider in app.providers and app.providers[one.provider].still_opens(one)


def links(app: App, user: User) -> list[Link]:
    return [link for link in user.links if opens(app, link)]
