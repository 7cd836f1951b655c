"""Which URL a proof's `htu` must name."""

import json
from pathlib import Path

import pytest

from saltgate_auth.crypto.urls import same_url
from saltgate_local import gateway
from tests.support.wire import Account, Device

GATEWAY = "abc123.execute-api.eu-west-1.amazonaws.com"
# The Verifiers of both clients are held to them too.
VECTORS = json.loads((Path(__file__).parents[1] / "data/htu.json").read_text("utf-8"))


@pytest.mark.parametrize(("claimed", "actual", "same"), VECTORS)
def test_urls_compare_as_rfc_9449_says(claimed, actual, same):
    assert same_url(claimed, actual) is same


@pytest.mark.parametrize(
    ("public_url", "domain", "stage", "right"),
    [
        ("", GATEWAY, "$default", f"https://{GATEWAY}/getSalt"),
        ("", GATEWAY, "prod", f"https://{GATEWAY}/prod/getSalt"),
        (f"https://{GATEWAY}/prod", GATEWAY, "prod", f"https://{GATEWAY}/prod/getSalt"),
        ("https://example.com/auth", "example.com", "$default", "https://example.com/auth/getSalt"),
        ("https://example.com/auth", "example.com", "prod", "https://example.com/auth/getSalt"),
    ],
)
def test_stages_and_custom_domains_match_and_headers_do_not_count(
    make_stack, public_url, domain, stage, right
):
    stack = make_stack(PublicUrl=public_url)
    device = Device(stack, Account())
    path = "/getSalt" if stage == "$default" else f"/{stage}/getSalt"

    def rc_for(htu):
        headers = {"dpop": device.dpop("getSalt", htu=htu), "content-type": "application/json"}
        headers |= {"host": "evil.example", "x-forwarded-host": "evil.example"}
        body = json.dumps(device.account.named).encode()
        event = gateway.event("POST", path, gateway.Headers(headers), body, "192.0.2.1", domain, 0)
        event["requestContext"]["stage"] = stage
        return json.loads(stack.invoke("get_salt", event)["body"])["rc"]

    assert rc_for(right) == 0
    assert rc_for(f"https://evil.example{path}") == 30005
    assert rc_for(right.replace("https:", "http:")) == 30005
