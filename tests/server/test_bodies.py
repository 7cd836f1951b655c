"""Requests as clients, tools and the gateway really send them."""

import base64
import encodings.aliases
import json
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from saltgate_auth.errors import BadRequest
from saltgate_auth.http.body import read_fields
from tests.support.strategies import json_values
from tests.support.wire import GET_ROUTES, Prepared, all_items, envelope_routes, new_user

JSON, FORM = "application/json", "application/x-www-form-urlencoded"
ASK = json.dumps({"account": "张三", "bundleId": "demo"}, ensure_ascii=False)


def get_salt(stack, body, content_type=JSON):
    headers = {"Content-Type": content_type} if content_type else {}
    return Prepared(stack, "POST", "/getSalt", headers, body).send()


def event_of(raw, content_type=JSON):
    return {
        "requestContext": {"http": {"method": "POST"}},
        "headers": {"Content-Type": content_type},
        "body": base64.b64encode(raw).decode(),
        "isBase64Encoded": True,
    }


def test_json_is_read_in_every_usual_encoding(stack):
    salt = new_user(stack, "张三").account.salt
    for body, content_type in [
        (ASK.encode("utf-8-sig"), JSON),
        (ASK.encode("utf-16"), JSON),
        (ASK.encode("utf-16-be"), JSON),
        (ASK.encode("utf-16"), f"{JSON}; charset=utf-8"),
        (ASK.encode("gbk"), f'{JSON}; charset="GBK"'),
        (ASK.encode(), FORM),
        (ASK.encode("utf-8-sig"), FORM),
        (ASK.encode(), None),
        (ASK.encode(), "text/plain"),
        (f"\r\n {ASK}\r\n".encode(), JSON),
        (ASK.replace("{", '{"extra": [1], "ticket": null, ').encode(), JSON),
    ]:
        assert get_salt(stack, body, content_type).ok()["salt"] == salt, (body, content_type)


def test_a_body_that_cannot_be_read_gets_the_cause(stack):
    for body, content_type, cause in [
        (ASK.encode("gbk"), JSON, "UTF-8"),
        (ASK.encode(), f"{JSON}; charset=unicode_escape", "charset"),
        (b"account=%1b.J%1bNa", f"{FORM}; charset=iso-2022-jp-2", "charset"),
        (b'{"account": 13800138000}', JSON, "account must be a string"),
        (b'{"account": null}', JSON, "account is missing"),
        (b"", JSON, "account is missing"),
        (b"null", JSON, "JSON object"),
        (b"[]", JSON, "JSON object"),
        (b'{"account": "\\ud800"}', JSON, "surrogate"),
        (b"[" * 5000 + b"]" * 5000, JSON, "nested"),
        (b'{"a":' * 40 + b"1" + b"}" * 40, JSON, "nested"),
        (b'{"account": "joy",}', JSON, "line 1, column"),
        (b'{"account": NaN}', JSON, "NaN"),
        (b'{"account": ' + b"9" * 5000 + b"}", JSON, "too long"),
        (b"account=joy&account=mia", FORM, "two values"),
        (b"account=%D5%C5%C8%FD", FORM, "UTF-8"),
    ]:
        answer = get_salt(stack, body, content_type)
        assert (answer.rc, answer.status) == (50001, 400), body
        assert cause in answer.info, body
    assert not any(all_items(stack).values())


def test_only_the_three_classic_routes_take_a_form(phone):
    headers = {"Content-Type": FORM}
    body = f"refreshToken={phone.session['refreshToken']}".encode()
    answer = Prepared(phone.stack, "POST", "/refresh", headers, body).send()
    assert (answer.rc, "JSON" in answer.info) == (50001, True)


@pytest.mark.parametrize("content_type", [JSON, FORM])
def test_the_limit_is_16_kib(stack, content_type):
    def send(size):
        return get_salt(
            stack, ASK.encode().replace(b"}", b" " * size, 1)[: size - 1] + b"}", content_type
        )

    assert send(16 * 1024).rc == 0
    assert (send(16 * 1024 + 1).rc, send(5_000_000).status) == (50002, 413)


def test_no_error_repeats_what_was_sent(phone):
    secret = "s3cr3t-value"
    names = ["account", "bundleId", "salt", "publicKey", "kdf", "proof", "password", "purpose"]
    names += ["ticket", "code", "contact", "refreshToken", "sessionId", "deviceId", "enabled"]
    names += ["passkey", "factorId", "method", "language", "request", "sealed"]
    routes = set(envelope_routes(phone.stack)) - {*GET_ROUTES, "startTotp"}
    for route in sorted(routes):
        for value in (secret, [secret]):
            answer = phone.with_token(route, dict.fromkeys(names, value))
            assert answer.rc not in (0, 20003)
            assert secret not in answer.info


@given(st.binary(max_size=60), st.sampled_from([JSON, FORM, f"{FORM};charset=utf-16", ""]))
def test_any_bytes_are_read_as_text_or_refused(raw, content_type):
    with suppress(BadRequest):
        fields = read_fields(event_of(raw, content_type), forms=True)
        assert json.loads(json.dumps(fields, ensure_ascii=False).encode()) == fields


@given(json_values, st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"]))
def test_any_json_value_is_read_alike_in_every_encoding(value, encoding):
    def outcome(encoding):
        try:
            return read_fields(event_of(json.dumps({"x": value}).encode(encoding)), forms=False)
        except BadRequest as error:
            return str(error)

    assert outcome(encoding) == outcome("ascii")


@given(st.binary(max_size=8))
def test_no_charset_that_is_taken_fails_in_another_way(raw):
    for charset in sorted(set(encodings.aliases.aliases.values())):
        event = event_of(b"x=" + raw + b"\x1b.J\x1bNa", f"{FORM}; charset={charset}")
        with suppress(BadRequest):
            assert read_fields(event, forms=True)


def test_a_multipart_form_is_named_as_the_cause(stack):
    form = b'--x\r\nContent-Disposition: form-data; name="account"\r\n\r\njoy\r\n--x--\r\n'
    headers = {"Content-Type": "multipart/form-data; boundary=x"}
    assert b"multipart/form-data" in stack.request("POST", "/getSalt", headers, form).body
    assert (
        stack.request("POST", "/getSalt", headers, b'{"account":"a","bundleId":"demo"}').status
        == 200
    )
