import pytest

from saltgate_auth.hooks import asking, posting
from tests.support.outside import Outside


@pytest.fixture
def server():
    with Outside() as made:
        yield made


@pytest.fixture
def impatient(monkeypatch):
    """So that a slow server costs a test little."""
    monkeypatch.setattr(asking, "SECONDS", 0.7)
    monkeypatch.setattr(posting, "SECONDS", 0.7)
