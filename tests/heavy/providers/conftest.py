import pytest

from tests.heavy.browser.conftest import (  # noqa: F401
    browser,
    make_site,
    new_profile,
    playwright,
    site,
)
from tests.heavy.providers.witnesses import witnesses_for


@pytest.fixture
def witnesses(site):  # noqa: F811
    """They are the providers of the app demo."""
    with witnesses_for(site.url) as running:
        site.stack.apply(running.settings(), running.environ)
        yield running
