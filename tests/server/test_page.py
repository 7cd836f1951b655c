"""The function that serves the page. tests/heavy/browser has what the page then does."""

import gzip
import hashlib
import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from botocore.exceptions import ClientError

import saltgate_auth
from saltgate_auth.page import document
from saltgate_auth.page.files import BUILT, hashed_name
from saltgate_local import site
from saltgate_local.stack import Stack

POLICY = (
    "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; "
    "style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'"
)
WORDS = Path(__file__).parents[2] / "page/words"
MARKUP = "\"'></title><script>alert(1)</script> $name &amp;"
LOGO = b'<svg xmlns="http://www.w3.org/2000/svg"><circle r="9"/></svg>'
SETTINGS = f"""
[apps.notes]
name = {json.dumps(MARKUP)}
logo = "logo.svg"
refuse_breached_passwords = true
"""


class Html(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(text if isinstance(text, str) else text.decode())
        self.config = json.loads(self.all("body")[0]["data-config"])
        self.urls = {a[name] for _, a in self.tags for name in ("src", "href") if name in a}

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


@pytest.fixture(scope="module")
def get(tmp_path_factory):
    folder = tmp_path_factory.mktemp("settings")
    (folder / "logo.svg").write_bytes(LOGO)
    (folder / "saltgate.toml").write_text(SETTINGS)
    with Stack() as stack:
        stack.apply(folder / "saltgate.toml")
        yield lambda target, **headers: stack.request("GET", target, headers)


@pytest.mark.parametrize(
    ("query", "app"),
    [("", "demo"), ("?bundleId=notes&utm=1", "notes"), ("?app=demo-hmac", "demo-hmac")],
)
def test_the_page_holds_what_get_app_would_say(get, query, app):
    reply = get(f"/{query}")
    assert (reply.status, reply.headers["cache-control"]) == (200, "no-store")
    assert Html(reply.body).config["app"] == json.loads(get(f"/app?bundleId={app}").body)["data"]


def test_every_file_that_the_page_names_is_served_under_the_policy(get):
    home = get("/")
    urls = Html(home.body).urls
    assert len(urls) == 3
    on_demand = Html(home.body).all("body")[0]["data-files"].split()
    script = get(f"/page/{hashed_name('page.js')}").body.decode()
    loaded = {hashed_name("qr.js"), *re.findall(r'"\./([\w.-]+)"', script)}
    assert loaded <= set(on_demand)
    for reply in [home, *map(get, urls), *(get(f"/page/{name}") for name in on_demand)]:
        assert reply.status == 200
        assert reply.headers["content-security-policy"] == POLICY
        assert reply.headers["x-content-type-options"] == "nosniff"
        assert reply.headers["referrer-policy"] == "no-referrer"


@pytest.mark.parametrize(
    ("accepted", "language"),
    [("xx, zh-CN;q=0.9, en;q=0.8", "zh-Hans"), ("en-GB,zh", "en"), ("xx-zh", "en"), ("", "en")],
)
def test_only_the_visitors_words_come_with_the_html(get, accepted, language):
    page = Html(get("/", **{"accept-language": accepted}).body)
    assert page.all("html")[0]["lang"] == language
    words = json.loads(page.all("body")[0]["data-words"])
    assert words == json.loads((WORDS / f"{language}.json").read_text())


@pytest.mark.parametrize("path", sorted(WORDS.glob("*.json")), ids=lambda path: path.stem)
def test_every_language_has_every_word_with_its_values(path):
    def values(catalogue):
        words = json.loads(catalogue.read_text())
        return {
            key: set(re.findall(r"{{\w+}}", text))
            for key, text in words.items()
            if "_" not in key or key.endswith("_other")
        }

    assert values(path) == values(WORDS / "en.json")


def test_the_first_load_is_under_60_kb(get):
    home = get("/", **{"accept-encoding": "gzip"})
    urls = Html(gzip.decompress(home.body)).urls
    files = [get(url, **{"accept-encoding": "gzip"}).body for url in urls]
    assert len(files) == 3
    assert sum(map(len, [home.body, *files])) < 60_000
    # A static import would be one more request, and one more round trip.
    assert not re.search(rb'(from|import)"\./', (BUILT / hashed_name("page.js")).read_bytes())


def test_only_an_app_that_asks_for_it_may_reach_the_breach_service(get):
    widened = POLICY.replace(
        "connect-src 'self'", "connect-src 'self' https://api.pwnedpasswords.com"
    )
    assert get("/?bundleId=notes").headers["content-security-policy"] == widened
    assert get("/?bundleId=demo").headers["content-security-policy"] == POLICY


def test_files_are_named_by_their_content_and_cached_for_good(get):
    for path in BUILT.iterdir():
        reply = get(f"/page/{path.name}")
        assert path.name.split(".")[1] == hashlib.sha256(reply.body).hexdigest()[:12]
        assert "immutable" in reply.headers["cache-control"]


@pytest.mark.parametrize(
    ("accepted", "compressed"),
    [("gzip, deflate, br", True), ("br, GZIP; q=0.5", True), ("gzip;q=0", False), ("br", False)],
)
def test_a_file_is_compressed_for_those_who_take_that(get, accepted, compressed):
    name = hashed_name("page.js")
    reply = get(f"/page/{name}", **{"accept-encoding": accepted})
    assert ("content-encoding" in reply.headers) == compressed
    assert (gzip.decompress(reply.body) if compressed else reply.body) == (
        BUILT / name
    ).read_bytes()
    assert reply.headers["vary"] == "Accept-Encoding"


@pytest.mark.parametrize("name", ["page.js", "../document.html", "..%2Fdocument.html", "%00", "."])
def test_no_other_file_is_served(get, name):
    reply = get(f"/page/{name}")
    assert (reply.status, reply.headers["cache-control"]) == (404, "no-store")


def test_a_logo_can_run_no_script(get):
    url = Html(get("/?bundleId=notes").body).all("img")[0]["src"]
    reply = get(url)
    assert (reply.body, reply.headers["content-type"]) == (LOGO, "image/svg+xml")
    assert re.match("default-src 'none';.* sandbox", reply.headers["content-security-policy"])
    assert "immutable" in reply.headers["cache-control"]
    # Or whoever asked early for the next logo's address could have the old one cached under it.
    assert get(f"{url}0").headers["cache-control"] == "no-store"
    assert [get(f"/page/logo?bundleId={app}").status for app in ("demo", "nobody")] == [404, 404]


def test_an_unknown_app_gets_a_page_in_plain_words(get):
    reply = get("/?bundleId=%3Cscript%3E")
    assert reply.status == 404
    assert "no such app" in Html(reply.body).text


def test_settings_that_cannot_be_read_are_an_outage_and_no_default(stack):
    def refuse(**_):
        raise ClientError({"Error": {"Code": "AccessDeniedException"}}, "BatchGetItem")

    stack.client("dynamodb").meta.events.register("before-parameter-build", refuse)
    reply = stack.request("GET", "/")
    assert (reply.status, Html(reply.body).config["problem"]) == (503, "outage")
    assert stack.request("GET", f"/page/{hashed_name('page.css')}").status == 200


def test_what_a_request_or_the_settings_carry_stays_text(get):
    config = {"mode": "error", "problem": MARKUP, "message": MARKUP}
    error = Html(document("https://example.com", config, 400)["body"])
    assert error.config == {**config, "url": "https://example.com"}
    for page in (error, Html(get("/?bundleId=notes").body)):
        assert MARKUP in page.text
        assert len(page.all("script")) == 1


def test_under_a_base_path_every_address_is_under_it(make_stack):
    stack = make_stack(PublicUrl="https://example.com/auth/")
    page = Html(stack.request("GET", "/", {"host": "other.test"}).body)
    assert page.config["url"] == "https://example.com/auth"
    assert {url.rpartition("/")[0] for url in page.urls} == {"/auth/page"}


def test_the_side_panel_and_the_outbox_are_never_deployed(get):
    def shows_panel(content):
        return bool(re.search(rb"/local/|Behind the scenes|pop-up:", content))

    assert all(shows_panel(path.read_bytes()) for path in site.PANEL.iterdir())
    assert shows_panel(site.with_panel(get("/")).body)
    assert not shows_panel(get("/").body)
    layer = Path(saltgate_auth.__file__).parent
    assert [path for path in layer.rglob("*.*") if shows_panel(path.read_bytes())] == []
    for path in ("/local/outbox", "/local/apps", "/local/panel.js", "/page/panel.js"):
        assert get(path).status == 404
