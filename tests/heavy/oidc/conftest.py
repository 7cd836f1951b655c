import pytest
from playwright.sync_api import expect, sync_playwright

from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.heavy.browser.chromium import launch_options
from tests.heavy.oidc.provider import SECRET, SETTINGS, Provider

expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def provider():
    with Stack({"AddressLimit": 10_000}) as stack, running(stack) as url:
        # So short that the example refreshes on each visit.
        stack.apply(f"[apps.demo]\njwt_seconds = 80\n{SETTINGS}", {"SECRET": SECRET})
        yield Provider(stack, url)


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright, playwright.chromium.launch(**launch_options()) as browser:
        yield browser


@pytest.fixture
def page(chromium):
    """A tab in a new profile. The test fails if a script does."""
    failures = []
    with chromium.new_context(locale="en-GB") as profile:
        profile.on("weberror", lambda failure: failures.append(str(failure.error)))
        yield profile.new_page()
    assert failures == []
