"""Client ID metadata documents: the client_id is a URL, at which the client describes itself."""

from functools import partial
from urllib.parse import unquote, urlsplit

from ... import outbound
from ...call import Call
from ...limits import addresses
from ...settings.apis import is_under, plain
from ...settings.clients import Client
from ..errors import BadDocument, OAuthError
from . import metadata

_SECONDS, _MOST_BYTES, _LONGEST_URL = 3, 16 * 1024, 500
_CAUSES = {
    "TimedOut": f"It took over {_SECONDS} s.",
    "TooLarge": f"It is over {_MOST_BYTES // 1024} KiB.",
    "NotHttps": "It must be at an https:// URL.",
}


def is_url(client_id: str) -> bool:
    if len(client_id) > _LONGEST_URL or not metadata.WEB_URL.fullmatch(client_id):
        return False
    path = unquote(urlsplit(client_id).path)
    return len(path) > 1 and {".", ".."}.isdisjoint(path.split("/"))


def settings_of(call: Call, url: str) -> Client:
    audiences = {plain(key) for app in call.apps.values() for key in app.apis}
    if plain(url) in audiences or is_under(url, call.request.public_url):
        # A client_id is the `aud` of its ID tokens, and not every API looks at a token's type.
        raise BadDocument("Its URL is that of an API, or of this service.")
    # A stranger could otherwise keep the function waiting, or aim it at someone, for free.
    addresses.count_sign_up(call)
    text = call.outside(f"document {url}", partial(_fetch, url, call.services.strangers_reach))
    try:
        said = metadata.parse(text)
        client = metadata.settings_of(said)
    except OAuthError as mistake:
        raise BadDocument(str(mistake)) from None
    if said.client_id != url:
        raise BadDocument("Its client_id is not its own URL.")
    if said.token_endpoint_auth_method not in (None, "none"):
        raise BadDocument("Its token_endpoint_auth_method must be none.")
    return client


def _fetch(url: str, reach: outbound.Reach) -> bytes:
    try:
        answer = outbound.request(
            "GET",
            url,
            headers={"Accept": "application/json"},
            seconds=_SECONDS,
            most_bytes=_MOST_BYTES,
            reach=reach,
        )
    except outbound.NoAnswer as silence:
        # One answer for a private name and for none, so that nobody can map a private network.
        raise BadDocument(_CAUSES.get(silence.cause, "No public server answers there.")) from None
    if answer.status != 200:
        raise BadDocument(f"Its server answered {answer.status}. Redirects are not followed.")
    return answer.body
