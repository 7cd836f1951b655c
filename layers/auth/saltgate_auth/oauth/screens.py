"""What a route that a browser visits can answer: the hosted page in some mode, or a redirect."""

from typing import Any

import msgspec

from .errors import OAuthError


class Screen(msgspec.Struct, rename="camel", kw_only=True, omit_defaults=True, tag_field="mode"):
    """The page's `config`."""

    def config(self) -> dict[str, Any]:
        return dict(msgspec.to_builtins(self))


class Login(Screen, tag="authorize", kw_only=True):
    bundle_id: str
    request: str
    client_name: str
    confirm: bool
    prompt: list[str]
    # Where to go when the page has no code to give, by OAuth's error.
    refusals: dict[str, str]
    max_age: int | None = None
    login_hint: str | None = None
    ui_locales: str | None = None


class Logout(Screen, tag="endSession", kw_only=True):
    bundle_id: str
    confirm: bool
    user_id: str | None = None
    redirect_to: str | None = None
    ui_locales: str | None = None


class Problem(Screen, tag="error", kw_only=True):
    problem: str
    message: str


class SentBack(OAuthError):
    """An error for the client, which hears of it at its redirect URI."""

    def __init__(self, location: str) -> None:
        super().__init__("The client is told at its redirect URI.")
        self.location = location
