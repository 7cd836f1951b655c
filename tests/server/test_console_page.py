"""The HTML of the console. tests/heavy/browser/test_console.py uses the console itself."""

import re

from tests.server.test_page import POLICY


def test_it_has_the_pages_policy_and_keeps_to_a_base_path(make_stack):
    stack = make_stack(PublicUrl="https://example.com/auth/")
    reply = stack.request("GET", "/console", {"host": "other.test"})
    assert reply.headers["content-security-policy"] == POLICY
    assert b'data-url="https://example.com/auth"' in reply.body
    files = re.findall(r'(?:src|href)="/auth(/page/[^"]+)"', reply.body.decode())
    assert [stack.request("GET", path, {}).status for path in files] == [200] * 3
    moved = stack.request("GET", "/Console/", {})
    assert moved.headers["location"] == "https://example.com/auth/console"
