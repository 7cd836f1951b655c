"""The two public documents, from which a stock library learns all else."""

import msgspec

from ..clock import Deadline
from ..constants import REQUEST_SECONDS
from ..crypto.jws import ED25519, ES256
from ..crypto.signing import PublicKey
from ..login import jwts
from ..routes import route
from ..services import Services
from ..settings.apis import OPENID_SCOPES
from ..settings.clients import GRANT_TYPES
from .authorization_request import PROMPTS, RESPONSE_MODES
from .claims import IdClaims

_WITH_A_SECRET = ("client_secret_basic", "client_secret_post")

Words = tuple[str, ...]


class KeySet(msgspec.Struct):
    keys: list[PublicKey]


class Configuration(msgspec.Struct, kw_only=True):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    userinfo_endpoint: str
    revocation_endpoint: str
    introspection_endpoint: str
    end_session_endpoint: str
    device_authorization_endpoint: str
    registration_endpoint: str
    jwks_uri: str
    scopes_supported: Words = OPENID_SCOPES
    claims_supported: Words = IdClaims.__struct_fields__
    response_types_supported: Words = ("code",)
    response_modes_supported: Words = RESPONSE_MODES
    grant_types_supported: Words = tuple(GRANT_TYPES)
    subject_types_supported: Words = ("public",)
    id_token_signing_alg_values_supported: Words = ("RS256",)
    code_challenge_methods_supported: Words = ("S256",)
    dpop_signing_alg_values_supported: Words = (ES256, *ED25519)
    token_endpoint_auth_methods_supported: Words = (*_WITH_A_SECRET, "none")
    revocation_endpoint_auth_methods_supported: Words = (*_WITH_A_SECRET, "none")
    introspection_endpoint_auth_methods_supported: Words = _WITH_A_SECRET
    prompt_values_supported: Words = PROMPTS
    authorization_response_iss_parameter_supported: bool = True
    client_id_metadata_document_supported: bool = True
    backchannel_logout_supported: bool = True
    backchannel_logout_session_supported: bool = True
    claims_parameter_supported: bool = False
    request_parameter_supported: bool = False
    request_uri_parameter_supported: bool = False


@route("jwks", dialect="document", read_only=True)
def key_set(services: Services, issuer: str) -> KeySet:
    """The public keys that check this stack's JWTs and ID tokens."""
    deadline = Deadline(services.clock, REQUEST_SECONDS)
    return KeySet(jwts.signing_keys(services).public_keys(deadline))


@route("discovery", dialect="document", read_only=True)
def configuration(services: Services, issuer: str) -> Configuration:
    """The discovery document, of OpenID Connect and of RFC 8414."""
    return Configuration(
        issuer=issuer,
        authorization_endpoint=f"{issuer}/authorize",
        token_endpoint=f"{issuer}/token",
        userinfo_endpoint=f"{issuer}/userinfo",
        revocation_endpoint=f"{issuer}/revoke",
        introspection_endpoint=f"{issuer}/introspect",
        end_session_endpoint=f"{issuer}/endSession",
        device_authorization_endpoint=f"{issuer}/deviceAuthorization",
        registration_endpoint=f"{issuer}/registerClient",
        jwks_uri=f"{issuer}/.well-known/jwks.json",
    )
