"""Events and CORS, as API Gateway does them."""

import base64

import pytest

from saltgate_local import gateway
from saltgate_local.gateway import Headers
from saltgate_local.stack import Stack

ORIGIN = "https://app.example.com"
PREFLIGHT = {
    "Origin": ORIGIN,
    "Access-Control-Request-Method": "POST",
    "Access-Control-Request-Headers": "Authorization, DPoP,content-type",
}


def event(target="/login", headers=(), body=b""):
    return gateway.event("POST", target, Headers(headers), body, "192.0.2.1", "api.test", 0)


@pytest.fixture(scope="module")
def open_to_one():
    with Stack({"CorsOrigins": f"https://other.example.com, {ORIGIN}"}) as stack:
        yield stack


def test_names_are_lowered_and_repeats_joined():
    made = event("/login?a=1&a=%E5%BC%A0&b=", [("DPoP", "one"), ("dpop", "two")])
    assert made["headers"]["dpop"] == "one,two"
    assert made["queryStringParameters"] == {"a": "1,张", "b": ""}
    assert (made["rawPath"], made["rawQueryString"]) == ("/login", "a=1&a=%E5%BC%A0&b=")
    assert "body" not in made


@pytest.mark.parametrize(
    ("content_type", "body", "in_base64"),
    [
        ("application/json; charset=utf-8", '{"a": "张"}'.encode(), False),
        ("application/json", '{"a": "张"}'.encode("gbk"), True),
        ("application/x-www-form-urlencoded", b"a=1", True),
        (None, b"{}", True),
    ],
)
def test_a_body_arrives_byte_for_byte(content_type, body, in_base64):
    made = event(headers={"Content-Type": content_type} if content_type else {}, body=body)
    assert made["isBase64Encoded"] is in_base64
    assert (base64.b64decode(made["body"]) if in_base64 else made["body"].encode()) == body


def test_a_path_parameter_is_one_decoded_segment():
    made = gateway.event("GET", "/page/a%20b.js?v=1", Headers(), b"", "", "", 0, "/page/{file}")
    assert (made["routeKey"], made["pathParameters"]) == ("GET /page/{file}", {"file": "a b.js"})
    assert gateway.path_parameters("/page/{file}", "/page/a/b.js") is None


def test_a_functions_own_cors_header_counts_only_while_the_gateway_has_no_settings(open_to_one):
    asked = "GET", "/.well-known/openid-configuration", {"Origin": "https://elsewhere.test"}
    assert "access-control-allow-origin" not in open_to_one.request(*asked).headers
    with Stack() as stack:
        assert stack.request(*asked).headers["access-control-allow-origin"] == "*"


@pytest.mark.parametrize("request_line", ["GET /logout", "POST /me", "POST /Login", "GET /me/"])
def test_what_is_no_route_gets_the_gateways_404(open_to_one, request_line):
    reply = open_to_one.request(*request_line.split())
    assert (reply.status, reply.body) == (404, b'{"message": "Not Found"}')


@pytest.mark.parametrize("path", ["/logout", "/token", "/userinfo"])
def test_a_preflight_is_answered_without_a_token(open_to_one, path):
    reply = open_to_one.request("OPTIONS", path, PREFLIGHT)
    assert reply.status == 204
    assert reply.headers["Access-Control-Allow-Origin"] == ORIGIN
    assert {"authorization", "dpop"} < set(reply.headers["access-control-allow-headers"].split(","))


@pytest.mark.parametrize(
    "change",
    [
        {"Origin": ORIGIN + ".evil.test"},
        {"Access-Control-Request-Method": "PUT"},
        {"Access-Control-Request-Headers": "x-other"},
    ],
)
def test_a_preflight_for_anything_else_grants_nothing(open_to_one, change):
    assert not open_to_one.request("OPTIONS", "/logout", PREFLIGHT | change).headers


def test_a_refusal_can_be_read_by_the_allowed_origin_alone(open_to_one):
    reply = open_to_one.request("GET", "/me", {"Origin": ORIGIN})
    assert (reply.status, reply.headers["access-control-allow-origin"]) == (401, ORIGIN)
    assert "retry-after" in reply.headers["access-control-expose-headers"]
    stranger = open_to_one.request("GET", "/me", {"Origin": "https://evil.test"})
    assert "access-control-allow-origin" not in stranger.headers


@pytest.mark.parametrize(("origins", "status", "allowed"), [("", 404, None), ("*", 204, "*")])
def test_cors_is_off_by_default_and_can_be_open_to_all(origins, status, allowed):
    with Stack({"CorsOrigins": origins}) as stack:
        reply = stack.request("OPTIONS", "/login", PREFLIGHT)
    assert (reply.status, reply.headers.get("access-control-allow-origin")) == (status, allowed)
