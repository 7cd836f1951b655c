"""Which ID tokens count, in a browser and on a phone."""

import hashlib
import hmac
import json

import pytest
from joserfc import jws
from joserfc.jwk import RSAKey

from tests.server.providers.steps import JOY, causes, has_no_account, is_refused, log_in
from tests.support.outside import answers
from tests.support.provider import CLIENT_ID, SECRET, start
from tests.support.wire import Key, b64


def nonce_for(device):
    return start(device, native=True).ok()["nonce"]


def native(token):
    return {"id": "corp", "idToken": token}


@pytest.mark.parametrize("type", ["oidc", "google", "apple", "microsoft", "facebook"])
def test_a_token_that_is_not_for_this_login_is_refused(stack, mock_of, visitor, clock, type, log):
    mock, now = mock_of(type), int(clock.now())
    wrong = [
        ({"aud": "another-client"}, "IdTokenAudience"),
        ({"aud": [CLIENT_ID, "another"]}, "IdTokenAudience"),
        ({"aud": [CLIENT_ID, "another"], "azp": "another"}, "IdTokenAudience"),
        ({"iss": "https://example.com"}, "IdTokenIssuer"),
        ({"exp": now - 61}, "IdTokenExpired"),
        ({"nbf": now + 120}, "IdTokenExpired"),
    ]
    unlogged_on_a_phone = [
        ({"nonce": "another"}, "IdTokenNonce"),
        ({"nonce": None}, "IdTokenNonce"),
        ({"exp": None}, "IdTokenMalformed"),
        ({"sub": 1}, "IdTokenMalformed"),
    ]
    for claims, cause in wrong + unlogged_on_a_phone:
        assert is_refused(log_in(visitor, mock.native(visitor, **claims))), claims
        assert causes(log()) == ([cause] if (claims, cause) in wrong else [])
        if type != "facebook":
            assert mock.visit(visitor, **claims) == {"error": "failed"}
            assert causes(log()) == [cause]
    assert has_no_account(stack)
    log_in(visitor, mock.native(visitor, aud=[CLIENT_ID, "another"], azp=CLIENT_ID)).ok()


def test_only_a_published_key_signs(corp, visitor):
    good = corp.native(visitor, **JOY)["idToken"]
    payload = good.split(".")[1]

    def under(alg, secret=None):
        signed = f"{b64(json.dumps({'alg': alg, 'kid': corp.kid}).encode())}.{payload}"
        mac = hmac.digest(secret.encode(), signed.encode(), "sha256") if secret else b""
        return f"{signed}.{b64(mac)}"

    own, corp.key = corp.key, Key("ES256")
    claims = json.loads(jws.extract_compact(good.encode()).payload)
    anothers = corp.id_token({"jwk": corp.key.jwk}, **claims)
    corp.key = own
    published = [{**own.jwk, "kid": corp.kid}, {"kty": "oct", "k": b64(SECRET.encode())}, {}]
    published[1]["kid"] = corp.kid
    corp.at["/keys"] = answers({"keys": published})
    forged = [under("none"), under("HS256", SECRET), under("HS256", json.dumps(own.jwk)), anothers]
    for token in [*forged, under("RS256", SECRET), "", "a.b.c", "é", f"{b64(b'[]')}.{payload}."]:
        assert log_in(visitor, native(token)).rc in (40005, 50001), token
    log_in(visitor, native(good)).ok()


@pytest.mark.filterwarnings("ignore:Key size")
@pytest.mark.parametrize(("bits", "rc"), [(2048, 0), (1024, 40005)])
def test_an_rsa_key_must_be_long_enough(corp, visitor, bits, rc):
    key = RSAKey.generate_key(bits)
    corp.at["/keys"] = answers({"keys": [key.as_dict(private=False)]})
    claims = jws.extract_compact(corp.native(visitor, **JOY)["idToken"].encode()).payload
    assert log_in(visitor, native(jws.serialize_compact({"alg": "RS256"}, claims, key))).rc == rc


def test_a_new_key_is_fetched_but_made_up_ones_only_once_a_minute(corp, visitor, clock):
    log_in(visitor, corp.native(visitor, **JOY)).ok()
    corp.rotate()
    corp.paths()
    log_in(visitor, corp.native(visitor, **JOY)).ok()
    assert corp.paths() == ["/keys"]
    clock.advance(60)
    for kid in "abc":
        token = corp.id_token({"kid": kid}, nonce=nonce_for(visitor))
        assert is_refused(log_in(visitor, native(token)))
    assert corp.paths() == ["/keys"]


def test_a_withdrawn_key_stops_working_within_an_hour(corp, visitor, clock):
    log_in(visitor, corp.native(visitor, **JOY)).ok()
    corp.at["/keys"] = answers({"keys": []})
    clock.advance(3600)
    assert is_refused(log_in(visitor, corp.native(visitor, **JOY)))


def test_a_phone_needs_no_key_and_its_nonce_works_once(corp, visitor, clock):
    phone = visitor.another(alg=None)
    offer, late = corp.native(phone, **JOY), nonce_for(phone)
    assert log_in(phone, offer).ok()["tokenType"] == "Bearer"
    assert is_refused(log_in(phone, offer))
    hashed = hashlib.sha256(nonce_for(phone).encode()).hexdigest()
    log_in(phone, native(corp.id_token(nonce=hashed))).ok()
    assert is_refused(log_in(phone, native(corp.id_token(nonce=hashed))))
    clock.advance(600)
    assert is_refused(log_in(phone, native(corp.id_token(nonce=late))))


def test_a_nonce_is_bound_to_its_device_key_and_provider(stack, corp, visitor):
    stack.apply(corp.settings() + corp.settings(provider="twin"), corp.environ)
    offer = corp.native(visitor)
    assert is_refused(log_in(visitor.another(), offer))
    assert is_refused(log_in(visitor.another(alg=None), offer))
    assert is_refused(log_in(visitor, offer | {"id": "twin"}))
    log_in(visitor, offer).ok()


def test_a_phones_audience_counts_only_on_a_phone(mock_of, visitor):
    google = mock_of("google", native_client_ids=["ios"])
    log_in(visitor, google.native(visitor, aud="ios")).ok()
    assert google.visit(visitor, aud="ios") == {"error": "failed"}


def test_an_outage_leaves_the_nonce_for_another_try(corp, visitor):
    offer = corp.native(visitor, **JOY)
    corp.at["/keys"] = answers({}, 503)
    assert log_in(visitor, offer).rc == 20001
    corp.at.clear()
    log_in(visitor, offer).ok()


def test_a_malformed_offer_is_a_bad_request(mock_of, visitor):
    mock_of()
    offers = [{}, {"id": "corp"}, {"result": 1}, {"id": "corp", "code": "c"}, {"idToken": "t"}]
    assert {log_in(visitor, offer).rc for offer in offers} == {50001}
    mock_of("github")
    assert start(visitor, native=True).data == {"reason": "native"}
    assert log_in(visitor, native("t")).data == {"reason": "native"}
