"""An app's OpenID Connect clients."""

import re
from collections.abc import Mapping

from saltgate_auth.settings.apps import Client

from . import urls
from .sources import SECRET_ADVICE, SECRET_KEYS, Sources
from .table import Mistake, Table, words

SHORTEST_SECRET = 32
KEYS = ("name", "redirect_uris", "logout_uris", *SECRET_KEYS)
_MOST_URIS = 100
# No colon, which ends the id in HTTP Basic credentials.
_CLIENT_ID = r"[A-Za-z0-9][A-Za-z0-9._~-]{0,127}"


def read_all(table: Table, sources: Sources, present: Mapping[str, Client]) -> dict[str, Client]:
    found = {}
    for client_id, entry in table.tables():
        if not re.fullmatch(_CLIENT_ID, client_id):
            entry.refuse(None, "a client_id is up to 128 ASCII letters, digits and . _ ~ -")
        elif not entry.lost_its_quotes(KEYS):
            found[client_id] = _read(client_id, entry, sources, present.get(client_id, Client()))
    return found


def _read(client_id: str, table: Table, sources: Sources, present: Client) -> Client:
    def digest(secret: str) -> str:
        if len(secret) < SHORTEST_SECRET:
            raise Mistake(
                f"the secret must have at least {SHORTEST_SECRET} characters. "
                "Make one with `openssl rand -hex 32`."
            )
        return sources.keys.digest("client", client_id, secret)

    known = table.allow(KEYS, **SECRET_ADVICE)
    # A backend that only calls /introspect has a secret, and nowhere to go back to.
    if known and not any(table.values.get(key) for key in ("redirect_uris", *SECRET_KEYS)):
        table.refuse(None, "needs redirect_uris to log users in, or secret_env to check tokens.")
    return Client(
        name=table.get("name", str, words(64)),
        redirect_uris=table.texts("redirect_uris", urls.redirect_uri, _MOST_URIS) or [],
        logout_uris=table.texts("logout_uris", urls.redirect_uri, _MOST_URIS) or [],
        secret_digest=sources.secret(table, present.secret_digest, digest),
    )
