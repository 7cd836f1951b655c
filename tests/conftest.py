"""Fixtures for tests that go through the real handlers."""

import functools
import gc
import itertools
import os
from contextlib import ExitStack

import pytest
from hypothesis import HealthCheck, settings

from saltgate_local.embedded import kms
from saltgate_local.stack import Stack
from tests.support.clock import FakeClock
from tests.support.dynamodb_local import dynamodb_local

pytest_plugins = ["tests.support.aws_calls"]

# Whatever a test does, it cannot reach the developer's AWS account.
for name in [name for name in os.environ if name.startswith("AWS_")]:
    del os.environ[name]
os.environ.update(
    AWS_ACCESS_KEY_ID="testing",
    AWS_SECRET_ACCESS_KEY="testing",
    AWS_DEFAULT_REGION="us-east-1",
    AWS_EC2_METADATA_DISABLED="true",
    AWS_CONFIG_FILE=os.devnull,
    AWS_SHARED_CREDENTIALS_FILE=os.devnull,
)

# Making an RSA key takes longer than most tests do, so stacks take turns with a few.
_turns, _make_key = itertools.cycle(range(8)), kms.new_key
_key_of = functools.cache(lambda turn: _make_key())
kms.new_key = lambda: _key_of(next(_turns))

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--dynamodb-local", action="store_true", help="store there, not in moto")
    parser.addoption("--function", help="only the tests of these functions' scenarios: me,get_salt")


def pytest_collection_modifyitems(config, items):
    if names := config.getoption("--function"):
        starts = tuple(f"[{name}{end}" for name in names.split(",") for end in "-]")
        items[:] = [item for item in items if any(start in item.name for start in starts)]


def pytest_collection_finish():
    # moto and botocore load millions of objects that stay. Searching them again and again is slow.
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def dynamodb_endpoint(request):
    if not request.config.getoption("--dynamodb-local"):
        yield None
        return
    with dynamodb_local() as url:
        yield url


@pytest.fixture
def clock():
    return FakeClock()


@pytest.fixture
def make_stack(clock, dynamodb_endpoint):
    """Takes template parameters: `make_stack(TokenSeconds=60)`."""
    with ExitStack() as opened:
        yield lambda **parameters: opened.enter_context(
            Stack(parameters, dynamodb_endpoint=dynamodb_endpoint, clock=clock)
        )


@pytest.fixture
def stack(make_stack):
    return make_stack()
