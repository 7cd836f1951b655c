"""A machine gets a token in its own name (RFC 6749 §4.4). Nothing is stored."""

from ...call import Call
from ...login import jwts
from ...settings.apis import plain
from .. import machines
from ..clients import KnownClient
from ..errors import InvalidScope, InvalidTarget, UnauthorizedClient
from ..issuing import TokenReply, TokenRequest
from ..parameters import words


def grant(call: Call, client: KnownClient, form: TokenRequest) -> TokenReply:
    if client.is_public:
        raise UnauthorizedClient("client_credentials needs a client with a secret.")
    if not call.parameters.signing_keys:
        raise UnauthorizedClient(jwts.NO_KEY)
    resource, scopes = _chosen(machines.may_have(call, client), form)
    now, seconds = int(call.now), call.apps[client.bundle_id].jwt_seconds
    claims = jwts.AccessClaims(
        iss=call.request.public_url,
        sub=client.id,
        aud=resource,
        client_id=client.id,
        iat=now,
        exp=now + seconds,
        jti=machines.new_token_id(call, client),
        scope=" ".join(scopes) or None,
        cnf=jwts.Confirmation(call.device_id) if call.device_id else None,
    )
    return TokenReply(
        access_token=jwts.sign(call, jwts.ACCESS_TOKEN, claims),
        token_type="DPoP" if claims.cnf else "Bearer",
        expires_in=seconds,
        scope=claims.scope,
    )


def _chosen(offered: dict[str, list[str]], form: TokenRequest) -> tuple[str, list[str]]:
    if form.resource:
        offered = {key: offered[key] for key in offered if plain(key) == plain(form.resource)}
        if not offered:
            raise InvalidTarget("resource is no API of this app that the client has a scope of.")
    if asked := words(form.scope):
        offered = {key: [it for it in offered[key] if it in asked] for key in offered}
    with_scopes = {key: scopes for key, scopes in offered.items() if scopes}
    if asked and not with_scopes:
        raise InvalidScope("This client may have none of these scopes. See its settings.")
    choices = list((with_scopes or offered).items())
    if len(choices) != 1:
        raise InvalidTarget("A token is for one API. Choose it with resource, or with scope.")
    return choices[0]
