from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.heavy.browser.chromium import launch_options
from tests.heavy.browser.served import RunningClock, Site
from tests.heavy.browser.visitor import Profile

expect.set_options(timeout=30_000)


# Not for the session: Playwright's event loop would get in the way of other files' tests.
@pytest.fixture(scope="module")
def playwright():
    with sync_playwright() as started:
        yield started


@pytest.fixture(scope="module")
def browser(playwright):
    with playwright.chromium.launch(**launch_options()) as launched:
        yield launched


@pytest.fixture
def make_site():
    with ExitStack() as opened:

        def make(folder=None, **parameters):
            clock = RunningClock()
            stack = opened.enter_context(Stack(parameters, folder, clock=clock))
            # Browsers take no address for a passkey's domain.
            url = opened.enter_context(running(stack)).replace("127.0.0.1", "localhost")
            return Site(stack, url, clock)

        yield make


@pytest.fixture
def site(make_site):
    return make_site()


@pytest.fixture
def new_profile(playwright, browser, make_site):
    """Every test also fails on a script error, a CSP violation or a request to another host."""
    profiles = []

    def make(folder=None, **options):
        options = {"locale": "en-GB", **options}
        if folder:
            chromium = playwright.chromium
            context = chromium.launch_persistent_context(folder, **launch_options(), **options)
        else:
            context = browser.new_context(**options)
        profiles.append(Profile(context))
        return profiles[-1]

    yield make
    for profile in profiles:
        profile.context.close()
    for profile in profiles:
        assert profile.complaints == []
        assert {urlsplit(url).hostname for url in profile.urls()} <= profile.allowed_hosts


@pytest.fixture
def visit(site, new_profile):
    """Opens an app's page in a new profile."""
    return lambda app, **options: new_profile(**options).open(f"{site.url}/?bundleId={app}")
