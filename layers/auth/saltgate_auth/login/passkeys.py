"""Where an app's passkeys belong, and checking an answer against the account's."""

from typing import TYPE_CHECKING
from urllib.parse import urlsplit

from ..call import Call
from ..errors import BadProof
from ..settings.apps import App
from ..store.lookups import user_handle
from ..store.users import Passkey, User, user_key
from . import offered
from .challenges import Answer

if TYPE_CHECKING:
    from ..crypto.webauthn import Expected, Verified


def rp_id(app: App, public_url: str) -> str:
    return app.passkey_domain or urlsplit(_own_origin(public_url)).hostname or ""


def verify_new(call: Call, app: App, answer: Answer) -> "Verified | None":
    from ..crypto import webauthn  # Its library takes 40 ms to load.

    domain = rp_id(app, call.request.public_url)
    return webauthn.registration(answer.json, _expected(call, app, answer, domain))


def used_by(user: User, answer: Answer) -> Passkey | None:
    return next((one for one in user.passkeys if one.credential_id == answer.credential_id), None)


def verify(call: Call, account_key: str, user: User, answer: Answer) -> "Verified | None":
    """Notes the use on the account, if the answer is right."""
    from ..crypto import webauthn

    passkey = used_by(user, answer)
    if passkey is None or answer.user_handle not in (None, "", user_handle(user.user_id)):
        return None
    expected = _expected(call, call.apps[user.bundle_id], answer, passkey.rp_id)
    verified = webauthn.assertion(answer.json, expected, passkey.credential_id, passkey.public_key)
    # A key that counts its uses, and goes back, has been copied. Synced keys always say 0.
    if verified is None or (passkey.sign_count and verified.sign_count <= passkey.sign_count):
        return None
    passkey.sign_count, passkey.last_used_at = verified.sign_count, int(call.now)
    call.tx.put(user_key(account_key), user)
    return verified


def _expected(call: Call, app: App, answer: Answer, domain: str) -> "Expected":
    from ..crypto.webauthn import Expected

    offered.require(app, "passkey")
    origins = [_own_origin(call.request.public_url), *app.passkey_origins]
    if answer.is_framed or answer.origin not in origins:
        raise BadProof(
            f"A passkey works only at {origins[0]} and the app's passkey_origins, "
            "and not inside another site's frame."
        )
    return Expected(answer.challenge, domain, origins)


def _own_origin(public_url: str) -> str:
    url = urlsplit(public_url.lower())
    # Browsers take no IP address as a passkey's domain.
    host = "localhost" if url.hostname in ("127.0.0.1", "::1") else url.hostname
    is_usual_port = url.port in (None, {"http": 80, "https": 443}[url.scheme])
    return f"{url.scheme}://{host}{'' if is_usual_port else f':{url.port}'}"
