"""The app's terms, and which version of them an account has accepted."""

from ..errors import Forbidden
from ..settings.apps import App
from ..store.users import User


def are_due(app: App, user: User) -> bool:
    return app.terms_version not in (None, user.terms_version)


def check(app: App, accepted: str | None) -> None:
    if app.terms_version not in (None, accepted):
        advice = "Show the app's terms, and send their termsVersion as acceptTerms."
        raise Forbidden(advice, reason="terms", termsVersion=app.terms_version)


def accept(app: App, user: User, now: float) -> None:
    """The caller writes the account."""
    if are_due(app, user):
        user.terms_version, user.terms_accepted_at = app.terms_version, int(now)
