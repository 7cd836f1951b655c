"""The reference pages against openapi.yaml, the vectors and the handlers."""

import json
import re

from scripts import reference
from tests.contract.pages import (
    OPERATIONS,
    ROOT,
    blocks,
    described_codes,
    page,
)
from tests.support.wire import Key, b64

API, GUIDE = page("api.md"), page("writing-a-client.md")
VECTORS = json.loads((ROOT / "tests/data/vectors.json").read_text())
DEVICE, DPOP, DERIVATION, PROOF, HMAC = (
    dict(re.split(r" {2,}", line) for line in block.splitlines()) for block in blocks(GUIDE, "text")
)


def test_the_table_of_codes_is_whole():
    rows = re.findall(r"^\| (\d{5}) \| (\d{3}) \|", API, re.MULTILINE)
    assert {(int(rc), int(status)) for rc, status in rows} == described_codes() - {(0, 200)}


def test_the_generated_pages_are_current():
    written = {path.name: path.read_text("utf-8") for path in reference.FOLDER.iterdir()}
    is_fresh = written == reference.pages()
    assert is_fresh, "Run `make reference`, and commit the pages."


def test_the_table_of_routes_is_whole():
    table = page("reference/routes.md")
    listed = set(re.findall(r"^\| ([A-Z]+) `(/\S*)` ", table, re.MULTILINE))
    assert listed == {
        route for route, one in OPERATIONS.items() if not one["operationId"].endswith("ByQuery")
    }
    asked = "`keepSessions`?, `account`?, `dryRun`?, `keep`?, credential"
    assert f"| token, proof | {asked} | `salt`, `removes`?, `recoveryCodes`?," in table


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
