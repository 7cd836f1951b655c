"""An OpenID Connect provider for the app demo. It takes anyone's word for who they are."""

import json
import re
import secrets
import time
from html import escape
from urllib.parse import parse_qsl, urlencode

from joserfc import jws
from joserfc.jwk import ECKey

from saltgate_auth.settings.providers import Provider
from saltgate_local.gateway import Headers, Reply, json_reply, refusal

PATH = "/local/provider"
THIS_MACHINE = r"http://(?:127\.0\.0\.1|(?:[\w-]+\.)*localhost)"

_CLIENT_ID = "saltgate"
_MOST_CODES = 100
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Demo provider</title>
<style>
  :root {{ color-scheme: light dark; font: 1rem/1.5 system-ui, sans-serif; }}
  main {{ max-width: 24rem; margin: 4rem auto; padding: 0 1rem; }}
  input, button {{ font: inherit; padding: .5rem 1rem; }}
  input {{ box-sizing: border-box; width: 100%; margin-bottom: 1rem; }}
</style>
<main>
  <h1>Demo provider</h1>
  <p>This stands in for Google or Apple on the local server. Log in with any address.</p>
  <form action="{path}/approve">
    {hidden}
    <label>E-mail address <input name="email" type="email" value="you@example.com" required></label>
    <button autofocus>Continue</button>
    <button name="cancel" value="yes" formnovalidate>Cancel</button>
  </form>
</main>
"""
_PAGE_HEADERS = {
    "content-type": "text/html; charset=utf-8",
    "content-security-policy": "default-src 'none'; style-src 'unsafe-inline'; "
    "frame-ancestors 'none'",
}


def settings(port: int) -> Provider:
    """Its issuer is fixed, so that links outlast a change of port."""
    return Provider(
        client_id=_CLIENT_ID,
        name="Demo provider",
        issuer="https://demo-provider.invalid",
        base_url=_url(port),
        trust_email=True,
    )


def _url(port: int) -> str:
    return f"http://127.0.0.1:{port}{PATH}"


class DemoProvider:
    def __init__(self, port: int) -> None:
        self._url = _url(port)
        self._callback = re.compile(f"{THIS_MACHINE}:{port}/callback/demo")
        self._key = ECKey.generate_key("P-256")
        self._codes: dict[str, dict[str, str]] = {}

    def answer(self, target: str, body: bytes) -> Reply:
        path, _, query = target.removeprefix(PATH).partition("?")
        sent = dict(parse_qsl(query or body.decode(errors="replace")))
        is_for_us = self._callback.fullmatch(sent.get("redirect_uri", ""))
        match path:
            case "/.well-known/openid-configuration":
                ends = {"authorization_endpoint": "authorize", "token_endpoint": "token"}
                urls = {name: f"{self._url}/{end}" for name, end in ends.items()}
                return json_reply(
                    200, {"issuer": self._url, "jwks_uri": f"{self._url}/keys", **urls}
                )
            case "/keys":
                return json_reply(200, {"keys": [self._key.as_dict(private=False)]})
            case "/token":
                return self._tokens(self._codes.pop(sent.get("code", ""), None))
            case "/authorize" if is_for_us:
                return self._page(sent)
            case "/approve" if is_for_us:
                return self._approve(sent)
        return refusal(404, "Not Found")

    def _page(self, sent: dict[str, str]) -> Reply:
        hidden = "".join(
            f'<input type="hidden" name="{name}" value="{escape(sent.get(name, ""))}">'
            for name in ("redirect_uri", "state", "nonce")
        )
        return Reply(200, Headers(_PAGE_HEADERS), _PAGE.format(path=PATH, hidden=hidden).encode())

    def _approve(self, sent: dict[str, str]) -> Reply:
        answer = {"error": "access_denied"}
        if "cancel" not in sent:
            if len(self._codes) >= _MOST_CODES:
                self._codes.clear()
            answer = {"code": secrets.token_hex(16)}
            self._codes[answer["code"]] = sent
        query = urlencode({**answer, "state": sent.get("state", "")})
        return Reply(303, Headers({"location": f"{sent['redirect_uri']}?{query}"}), b"")

    def _tokens(self, approved: dict[str, str] | None) -> Reply:
        if approved is None:
            return json_reply(400, {"error": "invalid_grant"})
        email = approved.get("email", "").lower()
        claims = {
            "iss": self._url,
            "aud": _CLIENT_ID,
            "exp": int(time.time()) + 60,
            "nonce": approved.get("nonce", ""),
            "sub": email,
            "email": email,
            "email_verified": True,
        }
        id_token = jws.serialize_compact({"alg": "ES256"}, json.dumps(claims), self._key)
        return json_reply(200, {"access_token": "unused", "id_token": id_token})
