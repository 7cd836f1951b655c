"""The demo's OpenID Connect scene, in which Authlib is the client."""

import secrets
from typing import Any
from urllib.parse import urlsplit

from authlib.integrations.requests_client import OAuth2Session
from authlib.oidc.core import CodeIDToken
from joserfc import jwt
from joserfc.jwk import KeySet

from saltgate import Client
from saltgate_local.demo_screen import Screen
from saltgate_local.stack import Stack

CLIENT_ID, CALLBACK = "notes", "https://notes.example.com/callback"
SETTINGS = f'apps.demo.clients.{CLIENT_ID}.redirect_uris = ["{CALLBACK}"]'


def log_in_with_authlib(
    screen: Screen, stack: Stack, url: str, browser: Client, user_id: str
) -> list[str]:
    """Gives the secrets that the scene made. Nothing is ever sent to the callback's host."""
    screen.scene(
        "A stock library logs her in to a website",
        "The site uses Authlib, and knows only our URL. It sends Joy to our login page. Her "
        "laptop plays that page here: it is logged in already, so it approves the request.",
    )
    stack.apply(SETTINGS)
    with OAuth2Session(
        CLIENT_ID, redirect_uri=CALLBACK, scope="openid email", code_challenge_method="S256"
    ) as site:
        site.trust_env = False  # a proxy could not reach this server

        def show(response: Any, **_: object) -> None:
            screen.round_trip(
                response.request.method, urlsplit(response.url).path, response.status_code
            )

        def public(address: str) -> Any:
            return site.get(address, withhold_token=True)

        site.hooks["response"].append(show)
        provider = public(f"{url}/.well-known/openid-configuration").json()
        verifier, nonce = secrets.token_urlsafe(32), secrets.token_urlsafe(16)
        login_url, state = site.create_authorization_url(
            provider["authorization_endpoint"], code_verifier=verifier, nonce=nonce
        )
        shown = public(login_url).ok
        with screen.briefly():
            back = browser.approve(urlsplit(login_url).query)
        tokens = site.fetch_token(
            provider["token_endpoint"],
            authorization_response=back,
            state=state,
            code_verifier=verifier,
        )
        keys = KeySet.import_key_set(public(provider["jwks_uri"]).json())
        signed = jwt.decode(tokens["id_token"], keys, ["RS256"])
        expected = {"iss": {"value": url}, "aud": {"value": CLIENT_ID}}
        claims = CodeIDToken(signed.claims, signed.header, expected, {"nonce": nonce})
        claims.validate(now=int(stack.services.clock.now()))
        email = site.get(provider["userinfo_endpoint"]).json().get("email")
    screen.check(
        shown and claims["sub"] == user_id and email is not None,
        f"Authlib accepts the ID token. The site knows Joy as {email}, and never saw her password.",
    )
    return [verifier, *(tokens[kind] for kind in ("access_token", "id_token", "refresh_token"))]
