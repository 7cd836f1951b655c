"""The routes that an access token opens. Their errors are those of RFC 6750 and RFC 9449."""

from ...crypto.jws import ED25519, ES256
from ...oauth.errors import InsufficientScope, NoToken, OAuthError
from ..event import Event, Response
from . import client

_ALGORITHMS = f'algs="{" ".join([ES256, *ED25519])}"'

read = client.read


def write(event: Event, result: object) -> Response:
    if isinstance(result, OAuthError):
        named = "" if isinstance(result, NoToken) else f'error="{result.error}"'
        if isinstance(result, InsufficientScope):
            named += ', scope="openid"'
        return client.error(result.status, result.error, result, _challenge(named, named))
    if isinstance(result, client.BAD_PROOFS):
        challenge = _challenge("", 'error="invalid_dpop_proof"')
        return client.error(401, "invalid_dpop_proof", result, challenge)
    if client.is_bad_token(result):
        named = 'error="invalid_token"'
        return client.error(401, "invalid_token", result, _challenge(named, named))
    return client.write(event, result)


def _challenge(bearer: str, dpop: str) -> dict[str, str]:
    # Bearer comes first: some stock libraries take a leading DPoP for a demand for a nonce.
    of_bearer = ", ".join(filter(None, ['realm="saltgate"', bearer]))
    of_dpop = ", ".join(filter(None, [dpop, _ALGORITHMS]))
    return {"WWW-Authenticate": f"Bearer {of_bearer}, DPoP {of_dpop}"}
