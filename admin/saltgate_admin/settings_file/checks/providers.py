"""The rules for a provider's settings."""

import re
from typing import get_args

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec

from saltgate_auth.settings.providers import BUILT_IN, Provider, ProviderType

from ..place import Mistake, Place, suggestion
from .urls import web_url

_DISCOVERY = "/.well-known/openid-configuration"
_TENANT = r"common|organizations|consumers|[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}"
_PEM = r"-----BEGIN PRIVATE KEY-----(.+)-----END PRIVATE KEY-----"
# Hooks and events name a login's method by these words, or by the provider's id.
_METHODS = ("password", "passkey", "code")
_ONLY_FOR = {
    "issuer": ["oidc"],
    "team_id": ["apple"],
    "key_id": ["apple"],
    "tenant": ["microsoft"],
    "official_account": ["wechat"],
    "mobile_app": ["wechat"],
    "mini_program": ["wechat"],
    "native_client_ids": ["google", "apple", "microsoft", "facebook", "oidc"],
}
_NEEDS = {"oidc": ["issuer"], "apple": ["team_id", "key_id"]}


def whole(provider: Provider, at: Place) -> None:
    """Also fills in the type."""
    provider_id = at.path[-1]
    if provider_id in _METHODS:
        at.refuse("is the name of another way to log in. Choose another id.")
    if "type" not in at.given:
        if provider_id not in get_args(ProviderType) and "issuer" not in at.given:
            advice = suggestion(provider_id, get_args(ProviderType))
            (at / "type").refuse(f"is missing, and the id is not a type. {advice}")
            return
        provider.type = next((t for t in get_args(ProviderType) if t == provider_id), "oidc")
    elif str(at.given["type"]).strip().lower() != provider.type:
        return  # Refused already, and what follows would only mislead.
    for key, types in _ONLY_FOR.items():
        if key in at.given and provider.type not in types:
            (at / key).refuse(f"is not for the type {provider.type}, only for {', '.join(types)}.")
    for key in _NEEDS.get(provider.type, []):
        if at.lacks(key):
            (at / key).refuse("is missing.")
    if provider.type in BUILT_IN and at.lacks("secret_env", "keep_secret"):
        (at / "secret_env").refuse("is missing.")
    if provider.secret and (provider.type == "apple") != provider.secret.startswith("-----"):
        wanted = "the text of the .p8 key" if provider.type == "apple" else "a secret, not a key"
        (at / "secret_env").refuse(f"must name a variable that holds {wanted}.")


def secret(text: str) -> str:
    """A key's line breaks may have become spaces or \\n on the way into the variable."""
    if not (pem := re.search(_PEM, text, re.DOTALL)):
        if re.search(r"[\r\n]", text):
            raise Mistake("the secret must be one line, or the whole text of Apple's .p8 key.")
        return text
    body = re.sub(r"\\[rn]|\s", "", pem[1])
    text = f"-----BEGIN PRIVATE KEY-----\n{body}\n-----END PRIVATE KEY-----\n"
    try:
        key = serialization.load_pem_private_key(text.encode(), None)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        key = None
    if not (isinstance(key, ec.EllipticCurvePrivateKey) and key.curve.name == "secp256r1"):
        raise Mistake("the key is damaged, or is not the P-256 key of Apple's .p8 file.")
    return text


def issuer(text: str) -> str:
    """People often have the discovery document's URL at hand."""
    url = web_url(text).removesuffix(_DISCOVERY)
    if "?" in url or "#" in url:
        raise Mistake("must have no ? or # part.")
    return url


def base_url(text: str) -> str:
    return issuer(text).rstrip("/")


def tenant(text: str) -> str:
    if not re.fullmatch(_TENANT, name := text.strip().lower()):
        raise Mistake(
            'must be "common", "organizations", "consumers", or the "Directory (tenant) ID" '
            "that Microsoft Entra shows for your app."
        )
    return name
