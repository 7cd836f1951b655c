"""The checks on an authorization request, which /authorize and /approve both make."""

import re

import msgspec

from ..call import Call
from ..crypto.encoding import from_base64url
from ..login import jwts
from . import claims, clients, errors, parameters, resources
from .clients import KnownClient
from .errors import InvalidRequest

PROMPTS = ("none", "login", "consent", "select_account", "create")
RESPONSE_MODES = ("query", "fragment", "form_post")
MAX_STATE_BYTES = 2048
MAX_NONCE_BYTES = 512
_SHA256_BYTES = 32
# What a Content-Security-Policy can name, as it must to let the page post there.
_POSTABLE = re.compile(r"https?://[a-z0-9.-]+(:[0-9]+)?([/?].*)?", re.IGNORECASE)


class AuthorizationRequest(parameters.Parameters, kw_only=True):
    client_id: str | None = None
    redirect_uri: str | None = None
    response_type: str | None = None
    response_mode: str | None = None
    scope: str | None = None
    state: str | None = None
    nonce: str | None = None
    code_challenge: str | None = None
    code_challenge_method: str | None = None
    dpop_jkt: str | None = None
    prompt: str | None = None
    max_age: str | None = None
    id_token_hint: str | None = None
    login_hint: str | None = None
    provider: str | None = None
    ui_locales: str | None = None
    resource: str | None = None
    request: str | None = None
    request_uri: str | None = None


class WayBack(msgspec.Struct, frozen=True):
    """A redirect URI that is the client's. Before there is one, no error may redirect."""

    client: KnownClient
    redirect_uri: str
    state: str | None
    issuer: str
    mode: str

    @property
    def post_to(self) -> str | None:
        return self.redirect_uri if self.mode == "form_post" else None

    @property
    def is_claimable(self) -> bool:
        """With no secret to stop it, another program on the device could use the code."""
        # On loopback, HTTPS takes a certificate that the device trusts.
        return self.client.is_public and not self.redirect_uri.startswith("https://")

    @property
    def is_vouched_for(self) -> bool:
        """Anyone can register any site, so we send nobody there unasked (RFC 9700 §4.11.2)."""
        return not self.client.is_unlisted or clients.is_loopback(self.redirect_uri)

    def url(self, **answer: str) -> str:
        fields = {**answer, "state": self.state, "iss": self.issuer}
        if self.mode == "query":
            return parameters.added_to(self.redirect_uri, **fields)
        return f"{self.redirect_uri}#{parameters.encode(**fields)}"


class Terms(msgspec.Struct, frozen=True):
    """What the client asks of the login."""

    prompt: list[str]
    max_age: int | None
    user_id: str | None
    wanted: resources.Wanted


def way_back(call: Call, asked: AuthorizationRequest) -> WayBack:
    client = clients.find(call, asked.client_id, fetch=True)
    if client is None:
        raise errors.UnknownClient
    uri = asked.redirect_uri
    if uri is None or not clients.is_registered(uri, client.settings.redirect_uris):
        raise errors.BadRedirectUri
    check_state(asked.state)
    if client.is_unlisted and (api := resources.find(call, asked.resource)):
        client, call.audit.bundle_id = client.in_app(api.bundle_id), api.bundle_id
    return WayBack(client, uri, asked.state, call.request.public_url, _mode(asked))


def _mode(asked: AuthorizationRequest) -> str:
    """One that cannot be used is refused in the query."""
    mode = asked.response_mode or "query"
    can_use = mode != "form_post" or _POSTABLE.fullmatch(asked.redirect_uri or "")
    return mode if mode in RESPONSE_MODES and can_use else "query"


def check_state(state: str | None) -> None:
    if len((state or "").encode()) > MAX_STATE_BYTES:
        raise InvalidRequest(f"state must be at most {MAX_STATE_BYTES} bytes.")


def terms(call: Call, asked: AuthorizationRequest, client: KnownClient) -> Terms:
    _check_flow(asked)
    client.check_grant("authorization_code")
    _check_pkce(asked, client)
    wanted = resources.wanted(call, client, asked.resource, asked.scope)
    if not call.parameters.signing_keys:
        raise errors.UnauthorizedClient(jwts.NO_KEY)
    if len((asked.nonce or "").encode()) > MAX_NONCE_BYTES:
        raise InvalidRequest(f"nonce must be at most {MAX_NONCE_BYTES} bytes.")
    if asked.dpop_jkt and not from_base64url(asked.dpop_jkt, _SHA256_BYTES):
        raise InvalidRequest("dpop_jkt must be a key's SHA-256 thumbprint, in base64url.")
    prompt = parameters.words(asked.prompt)
    if "none" in prompt and len(prompt) > 1:
        raise InvalidRequest("prompt=none cannot go with another value.")
    if client.is_unlisted and "none" in prompt:
        raise errors.InteractionRequired
    if client.is_unlisted and asked.response_mode == "form_post":
        raise InvalidRequest("A client that is not listed cannot use form_post.")
    max_age = seconds("max_age", asked.max_age)
    known = [value for value in prompt if value in PROMPTS]
    return Terms(known, max_age, _hinted_user(call, asked.id_token_hint, client), wanted)


def seconds(name: str, text: str | None) -> int | None:
    if text is not None and not re.fullmatch("[0-9]{1,12}", text):
        raise InvalidRequest(f"{name} must be a whole number of seconds.")
    return None if text is None else int(text)


def _check_flow(asked: AuthorizationRequest) -> None:
    if asked.request:
        raise errors.RequestNotSupported
    if asked.request_uri:
        raise errors.RequestUriNotSupported
    if parameters.require("response_type", asked.response_type) != "code":
        raise errors.UnsupportedResponseType
    if asked.response_mode not in (None, _mode(asked)):
        raise InvalidRequest(
            "response_mode must be query, fragment or form_post. "
            "form_post needs an http(s) redirect_uri, with no IPv6 address or _ in its host."
        )


def _check_pkce(asked: AuthorizationRequest, client: KnownClient) -> None:
    is_needed = client.is_public or client.is_unlisted
    if not (is_needed or asked.code_challenge or asked.code_challenge_method):
        return
    if asked.code_challenge_method != "S256":
        raise InvalidRequest("Use PKCE, with code_challenge_method=S256.")
    if not from_base64url(asked.code_challenge or "", _SHA256_BYTES):
        raise InvalidRequest("code_challenge must be a SHA-256 in base64url, with no padding.")


def _hinted_user(call: Call, text: str | None, client: KnownClient) -> str | None:
    if text is None:
        return None
    hint = claims.read_hint(call, text)
    if hint is None or hint.aud != client.id:
        raise InvalidRequest("id_token_hint is not an ID token of this client. Leave it out.")
    return hint.sub
