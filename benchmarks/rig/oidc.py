"""Events for the OpenID Connect routes, from a client of the app demo."""

from urllib.parse import parse_qs, urlencode, urlsplit

from benchmarks.rig import requests
from benchmarks.rig.requests import Device, Event
from tests.support import wire

CLIENT = {"client_id": "bench", "client_secret": "a secret for the benchmarks alone"}
REDIRECT = {"redirect_uri": "https://app.example/callback"}
SETTINGS = f"""
[apps.demo.clients.bench]
redirect_uris = ["{REDIRECT["redirect_uri"]}"]
secret_env = "SECRET"
grants = ["authorization_code", "refresh_token", "client_credentials"]
scopes = ["read"]

[apps.demo.apis."https://api.example"]
scopes = {{ read = "Read" }}
"""


def token(device: Device) -> Event:
    """Trading a fresh code, which takes two signatures from KMS."""
    asked = {"client_id": "bench", "response_type": "code", "scope": "openid", **REDIRECT}
    approved = device.with_token("approve", {"request": urlencode(asked)}).ok()
    (code,) = parse_qs(urlsplit(approved["redirectTo"]).query)["code"]
    return _form(device, "/token", grant_type="authorization_code", code=code, **REDIRECT)


def machine_token(device: Device) -> Event:
    return _form(device, "/token", grant_type="client_credentials")


def introspect(device: Device) -> Event:
    token, url = device.session["token"], f"{wire.BASE}/me"
    proof = {"dpop": device.dpop("me", token), "htm": "GET", "htu": url}
    return _form(device, "/introspect", token=token, **proof)


def _form(device: Device, path: str, **fields: str) -> Event:
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    body = urlencode(CLIENT | fields).encode()
    return requests.as_event(wire.Prepared(device.stack, "POST", path, headers, body))
