"""What a route that a browser visits can answer: the hosted page in some mode, or a redirect."""

from typing import Any

import msgspec

from ..errors import Refusal, WrongCode
from .errors import OAuthError
from .parameters import words


class Screen(msgspec.Struct, rename="camel", kw_only=True, omit_defaults=True, tag_field="mode"):
    """The page's `config`."""

    ui_locales: str | None = None

    def config(self) -> dict[str, Any]:
        languages = " ".join(words(self.ui_locales)) or None
        return dict(msgspec.to_builtins(msgspec.structs.replace(self, ui_locales=languages)))


class Scope(msgspec.Struct, omit_defaults=True):
    scope: str
    # The page has its own words for those of OpenID Connect.
    text: str | None = None


class Asking(msgspec.Struct, rename="camel", kw_only=True, omit_defaults=True):
    """Who asks for what."""

    client_name: str
    # It chose its name itself.
    unlisted: bool
    # Where its metadata document lies.
    client_host: str | None = None
    returns_to: str | None = None
    # It returns to the user's own machine.
    local: bool
    # With no resource, it may do all that the app does.
    first_party: bool = False
    resource: str | None = None
    scopes: list[Scope]


class Device(Screen, tag="device", kw_only=True):
    """With no `asking`, the page asks for a code."""

    bundle_id: str | None = None
    user_code: str | None = None
    asking: Asking | None = None
    problem: str | None = None
    typed: str | None = None
    retry_after: int | None = None


class Login(Screen, tag="authorize", kw_only=True):
    bundle_id: str
    request: str
    client_name: str
    confirm: bool
    prompt: list[str]
    # Where to go when prompt=none gets no code, by OAuth's error.
    refusals: dict[str, str]
    cancel: str
    # With form_post, the page posts here what a URL has after its #.
    post_to: str | None = None
    max_age: int | None = None
    login_hint: str | None = None
    # The one to go straight to, if a login is needed.
    provider: str | None = None
    # For a client that needs it. /approve says whether the user must be asked.
    consent: Asking | None = None


class Logout(Screen, tag="endSession", kw_only=True):
    bundle_id: str
    confirm: bool
    user_id: str | None = None
    client_id: str | None = None
    redirect_to: str | None = None
    # For the client's developer: why there is no redirect.
    detail: str | None = None


class WhichApp(Screen, tag="whichApp", kw_only=True):
    """A logout that names no client. It has the apps' names, by bundleId."""

    apps: dict[str, str]
    detail: str | None = None


class PostBack(Screen, tag="postBack", kw_only=True):
    """What form_post has in place of a redirect."""

    location: str
    post_to: str


class Problem(Screen, tag="error", kw_only=True):
    problem: str
    message: str


class SentBack(OAuthError):
    """An error for the client, which hears of it at its redirect URI."""

    def __init__(self, location: str, post_to: str | None = None) -> None:
        super().__init__("The client is told at its redirect URI.")
        self.location, self.post_to = location, post_to


class TryAgain(WrongCode):
    """A refusal that the screen shows itself."""

    def __init__(self, refusal: Refusal, screen: Screen) -> None:
        super().__init__(str(refusal))
        self.refusal, self.screen = refusal, screen
