"""Device proofs (RFC 9449), and the tokens that are bound to them."""

import hmac
import json
from base64 import urlsafe_b64decode
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from saltgate_auth.crypto import dpop
from saltgate_auth.errors import BadProof
from tests.support.strategies import json_values
from tests.support.wire import BASE, Account, Device, Key, b64, envelope_routes, new_user, sha256

VECTORS = json.loads((Path(__file__).parents[1] / "data/vectors.json").read_text())


def me_with(device, header=None, **claims):
    proof = device.dpop("me", device.session["token"], header, **claims)
    return device.with_token("me", dpop=proof)


@pytest.mark.parametrize("alg", ["ES256", "Ed25519", "EdDSA"])
def test_a_login_with_a_key_binds_the_token_to_it(stack, alg):
    device = new_user(stack, alg=alg)
    assert device.session["tokenType"] == "DPoP"
    assert device.with_token("devices").ok()["devices"][0]["deviceId"] == device.key.thumbprint


def test_a_stolen_bound_token_is_of_no_use(phone):
    token, thief = phone.session["token"], phone.another().logged_in()
    attempts = [
        thief.call("me", token=token),
        thief.call("me", token=token, dpop=None),
        thief.call("me", token=token, dpop=None, style="Bearer"),
        thief.call("me", token=token, style="Bearer"),
        phone.call("me", token=token, style="Bearer"),
    ]
    assert [answer.rc for answer in attempts] == [30005] * len(attempts)
    assert "DPoP" in attempts[0].headers["WWW-Authenticate"]


def test_a_bearer_token_is_not_passed_off_as_bound(phone):
    token = phone.another(alg=None).logged_in().session["token"]
    assert phone.call("me", token=token).rc == 30005


def test_a_proof_is_for_one_url_method_and_token(phone):
    faults = [
        {"htu": f"{BASE}/sessions"},
        {"htu": "https://elsewhere.example/me"},
        {"htm": "POST"},
        {"htm": "get"},
        {"ath": None},
        {"ath": sha256("another token")},
    ]
    assert [me_with(phone, **claims).rc for claims in faults] == [30005] * len(faults)


@pytest.mark.parametrize(("skew", "rc"), [(-61, 30002), (-60, 0), (60, 0), (61, 30002)])
def test_a_proof_works_within_a_minute_either_way(phone, skew, rc):
    assert me_with(phone, iat=phone.now() + skew).rc == rc


def test_every_route_refuses_a_stale_or_malformed_proof(stack, phone):
    body = {
        **phone.account.named,
        **phone.account.credential("second password", "newPassword"),
        **{"refreshToken": phone.session["refreshToken"], "deviceId": phone.id, "enabled": True},
        **{"purpose": "reset", "code": "0123456789", "ticket": "made up"},
        **{"factorId": "made up", "request": "client_id=web", "linkId": "made up"},
        **{
            "provider": {"result": "made up"},
            "profile": {},
            "acceptTerms": "1",
            "consentId": "made up",
        },
    }
    for route in set(envelope_routes(stack)) - {"app", "addPasskey", "migrate"}:
        new_key = body["publicKey"] if route == "changePassword" else None
        fields = body | phone.proof(route, newKey=new_key)
        fields |= {"purpose": "login", "provider": "made up"} if route == "startProvider" else {}
        fields |= {"passkeyOptions": {"purpose": "login"}, "register": {"code": None}}.get(
            route, {}
        )
        stale = phone.dpop(route, phone.session["token"], iat=phone.now() - 61)
        for proof, rc in ((stale, 30002), ("not a proof", 30005)):
            assert phone.with_token(route, fields, dpop=proof).rc == rc, route


def test_a_proof_works_once(stack, phone, clock):
    proof = phone.dpop("me", phone.session["token"], iat=phone.now() + 55)
    assert phone.with_token("me", dpop=proof).rc == 0
    clock.advance(70)
    stack.sweep()
    assert phone.with_token("me", dpop=proof).rc == 30003


def test_a_proof_is_spent_even_when_its_request_is_refused(phone):
    token = phone.session["token"]
    for body, rc in (({"sessionId": "unknown"}, 40006), ({"all": "yes"}, 50001)):
        proof = phone.dpop("logout", token)
        assert phone.with_token("logout", body, dpop=proof).rc == rc
        assert phone.with_token("logout", {"all": True}, dpop=proof).rc == 30003
    assert phone.me().rc == 0


def test_one_device_cannot_spend_the_jti_of_another(phone):
    other = phone.another().logged_in()
    assert [me_with(device, jti="the same").rc for device in (other, phone)] == [0, 0]


def test_hostile_proofs_are_refused(stack):
    device, curve = Device(stack, Account()), Device(stack, Account(), alg="ES256")
    jwk, point = device.key.jwk, curve.key.jwk
    _, claims, signature = device.dpop("getSalt").split(".")

    def forged(header, sign):
        signed = f"{b64(json.dumps({'typ': 'dpop+jwt', **header}).encode())}.{claims}"
        return f"{signed}.{b64(sign(signed.encode()))}"

    # With the neutral point as the key, this one signature fits every message.
    universal = b"\x01" + bytes(63)
    secret = {"kty": "oct", "k": b64(b"k" * 32)}
    hostile = [
        forged({"alg": "none", "jwk": jwk}, lambda _: b""),
        forged({"alg": "HS256", "jwk": secret}, lambda m: hmac.digest(b"k" * 32, m, "sha256")),
        forged({"alg": "HS256", "jwk": jwk}, lambda m: hmac.digest(jwk["x"].encode(), m, "sha256")),
        forged({"alg": "ES256", "jwk": point}, lambda _: bytes(64)),
        *(
            forged({"alg": "Ed25519", "jwk": {**jwk, "x": x}}, lambda _: universal)
            for x in VECTORS["refusedPublicKeys"]
        ),
        *(
            device.dpop("getSalt", header=header)
            for header in (
                {"jwk": {**jwk, "d": b64(device.key.private.private_bytes_raw())}},
                {"jwk": Key().jwk},
                {"jwk": {**jwk, "x": jwk["x"] + "="}},
                {"jwk": {**jwk, "crv": "X25519"}},
                {"jwk": None},
                {"jwk": "key"},
                {"alg": "ES256"},
                {"alg": ["Ed25519"]},
                {"typ": "JWT"},
                {"typ": "saltgate-proof+jwt"},
                {"typ": None},
                {"crit": ["exp"], "exp": 1},
                {"b64": True},
            )
        ),
        curve.dpop("getSalt", header={"jwk": {**point, "y": point["x"]}}),
        curve.dpop(
            "getSalt",
            header={"jwk": {**point, "x": b64(b"\0" + urlsafe_b64decode(point["x"] + "="))}},
        ),
        curve.dpop("getSalt", header={"alg": "Ed25519"}),
        device.dpop("getSalt", jti=""),
        device.dpop("getSalt", jti="x" * 257),
        f"{device.dpop('getSalt')},{device.dpop('getSalt')}",
        f"{device.dpop('getSalt').rpartition('.')[0]}.{signature}",
        f"{b64(b'[' * 1400)}.{claims}.{signature}",
        "..",
        "é",
    ]
    for proof in hostile:
        assert device.call("getSalt", device.account.named, dpop=proof).rc == 30005, proof
    assert device.get_salt().rc == curve.get_salt().rc == 0


KEY = Key(seed=bytes(32))
HEADER = {"typ": "dpop+jwt", "jwk": KEY.jwk}
CLAIMS = {"htu": BASE, "htm": "GET", "iat": 1, "jti": "x"}


@given(st.sampled_from(["alg", "typ", "jwk", "crit", "htu", "htm", "iat", "jti"]), json_values)
def test_any_value_in_a_signed_proof_is_read_or_refused(name, value):
    header, claims = dict(HEADER), dict(CLAIMS)
    (claims if name in CLAIMS else header)[name] = value
    try:
        proof = dpop.read(KEY.jws(header, claims), "GET", BASE)
    except BadProof:
        return
    assert (proof.device_id, proof.jti) == (KEY.thumbprint, claims["jti"])


@given(st.data())
def test_a_proof_with_any_character_changed_is_refused(data):
    good = KEY.jws(HEADER, CLAIMS)
    # The signature's last character has spare bits, and a replay is caught by jti, not by text.
    place = data.draw(st.integers(0, len(good) - 2))
    character = data.draw(st.characters().filter(lambda other: other != good[place]))
    with pytest.raises(BadProof):
        dpop.read(good[:place] + character + good[place + 1 :], "GET", BASE)


@given(
    st.lists(
        st.binary(max_size=40).map(b64) | json_values.map(lambda v: b64(json.dumps(v).encode())),
        max_size=4,
    )
)
def test_made_up_segments_are_refused(segments):
    with pytest.raises(BadProof):
        dpop.read(".".join(segments), "GET", BASE)


def test_a_proof_for_a_proxys_url_is_told_the_url_and_the_parameter(phone):
    token = phone.session["token"]
    answer = phone.with_token("me", dpop=phone.dpop("me", token, htu="http://localhost:5173/me"))
    assert answer.rc == 30005
    assert "http://127.0.0.1/me" in answer.info
    assert "PublicUrl" in answer.info
