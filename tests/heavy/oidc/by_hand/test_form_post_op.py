"""The Form Post OP plan: the Basic OP plan's modules again, with response_mode=form_post.

Our reading of them, not the suite itself. The page's half is in ../test_stock_clients.py.
"""

from urllib.parse import urlsplit

import pytest

from tests.heavy.oidc.by_hand import test_basic_op as basic
from tests.server.oidc import party
from tests.server.oidc.party import CALLBACK, Party, Response, query_of
from tests.support.wire import BASE

# Two spell out a redirect's URL, and have their own versions below. The third is another plan's.
_OWN = ("test_server", "test_prompt_none_not_logged_in", "test_config_op_discovery")
globals().update(
    (name, test)
    for name, test in vars(basic).items()
    if name.startswith("test_") and name not in _OWN
)


def posted(url):
    """The fields that the page posts, which never stand in a query."""
    target, _, fields = url.partition("#")
    assert (target, urlsplit(url).query) == (CALLBACK, "")
    return query_of(f"?{fields}")


@pytest.fixture(autouse=True)
def by_form_post(monkeypatch):
    def sent_back(response):
        assert (response.config["mode"], response.config["postTo"]) == ("postBack", CALLBACK)
        return posted(response.config["location"])

    usual = Party.asking
    monkeypatch.setattr(Party, "asking", lambda it, **f: usual(it, response_mode="form_post", **f))
    monkeypatch.setattr(Response, "sent_back", property(sent_back))
    for module in (party, basic):
        monkeypatch.setattr(module, "query_of", posted)


def test_server(web, browser):
    page = web.authorize()
    assert page.config["postTo"] == CALLBACK
    assert "form-action https://app.example" in page.headers["Content-Security-Policy"]
    answer = posted(web.approve(browser).ok()["redirectTo"])
    assert answer == {"code": answer["code"], "state": "the state", "iss": BASE}
    web.redeem(answer["code"]).ok()
    assert web.identity["nonce"] == "the nonce"


def test_prompt_none_not_logged_in(web):
    answer = posted(web.authorize(prompt="none").config["refusals"]["login_required"])
    assert answer == {"error": "login_required", "state": "the state", "iss": BASE}
