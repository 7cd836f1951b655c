import pytest

from tests.support import staff


@pytest.fixture
def admin(stack):
    return staff.member(stack)
