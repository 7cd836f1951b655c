import pytest

from tests.migration.conftest import log, make_site, pool, pool_server, site, stdin
from tests.support.dynamodb_local import dynamodb_local

__all__ = ["log", "make_site", "pool", "pool_server", "site", "stdin"]


@pytest.fixture(scope="session")
def real_dynamodb():
    with dynamodb_local() as url:
        yield url
