"""docs/api.md and docs/writing-a-client.md against openapi.yaml, the vectors and the handlers."""

import json
import re

import pytest

from tests.contract.pages import (
    ENVELOPED,
    ROOT,
    blocks,
    described_codes,
    page,
    parts,
    reply_schema,
    request_schema,
)
from tests.support.wire import Key, b64

API, GUIDE = page("api.md"), page("writing-a-client.md")
VECTORS = json.loads((ROOT / "tests/data/vectors.json").read_text())
DEVICE, DPOP, DERIVATION, PROOF, HMAC = (
    dict(re.split(r" {2,}", line) for line in block.splitlines()) for block in blocks(GUIDE, "text")
)
TOKENS = {"userId", "sessionId", "token", "tokenType", "expiresAt", "refreshToken"}
ROUTE_ROWS = {
    (method, path): cells.split("|")
    for method, path, cells in re.findall(r"^\| (GET|POST) `(/\w+)` \|(.*)\|$", API, re.MULTILINE)
}


def names_in(schema):
    names = set()
    for part in parts(schema):
        for name, field in part.get("properties", {}).items():
            names |= {name} | names_in(field.get("items", {}))
    return names


def quoted(cell):
    return set(re.findall(r"`(\w+)`", cell))


def test_the_table_of_codes_is_whole():
    rows = re.findall(r"^\| (\d{5}) \| (\d{3}) \|", API, re.MULTILINE)
    assert {(int(rc), int(status)) for rc, status in rows} == described_codes() - {(0, 200)}


def test_the_table_of_routes_is_whole():
    assert ROUTE_ROWS.keys() == {
        route for route, one in ENVELOPED.items() if not one["operationId"].endswith("ByQuery")
    }


@pytest.mark.parametrize("route", ROUTE_ROWS, ids=" ".join)
def test_a_routes_row_names_its_fields(route):
    needs, fields, data = ROUTE_ROWS[route]
    operation, named = ENVELOPED[route], quoted(fields)
    if "proof" in needs:
        named |= {"proof", "password", "nonce", "passkey"}
    if "credential" in fields:
        named |= {
            "salt",
            "publicKey",
            "kdf",
            "password" if route[1] == "/register" else "newPassword",
        }
    assert named == names_in(request_schema(operation))
    reply = reply_schema(operation["responses"]["200"])["properties"]["data"]
    assert quoted(data) | (TOKENS if "tokens" in data else set()) == names_in(reply)
    assert needs.strip().startswith("token") == ({"Bearer": []} in operation["security"])


def test_the_known_answers_are_the_vectors():
    signed, hmac_time = VECTORS["signed-time"][0], dict(VECTORS["hmac-time"][0])
    costs = {name: str(value) for name, value in signed["kdf"].items()}
    same = {name: signed[name] for name in ("password", "salt", "publicKey")}
    assert same | costs | {"seed": signed["seedHex"]} == DERIVATION
    hmac_time["with nonce"] = hmac_time.pop("proofWithNonce")
    hmac_time["without nonce"] = hmac_time.pop("proof")
    assert hmac_time == HMAC


def test_the_guides_requests_register_and_log_in(stack, clock):
    def post(route, body, **headers):
        reply = stack.request("POST", route, headers, body.encode(), domain="auth.example.com")
        assert reply.status == 200, reply.body
        return json.loads(reply.body)["data"]

    def compact(example):
        header, claims, signature = example.values()
        return f"{b64(header.encode())}.{b64(claims.encode())}.{signature}"

    key = Key(seed=bytes.fromhex(DEVICE["device seed"]))
    assert (json.loads(DEVICE["jwk"]), DEVICE["thumbprint"]) == (key.jwk, key.thumbprint)
    clock.time = json.loads(PROOF["proof claims"])["iat"]
    (registration,) = blocks(GUIDE, "json")
    post("/register", registration)
    login = json.dumps({"account": "joy", "bundleId": "demo", "proof": compact(PROOF)})
    assert post("/login", login, DPoP=compact(DPOP))["tokenType"] == "DPoP"
