"""botocore clients that know nothing of the developer's own AWS set-up."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import botocore.session
from botocore.config import Config

from saltgate_auth import aws

REGION = "us-east-1"
ACCOUNT = "123456789012"
# Embedded services answer before anything is sent. Were one not to, nothing would leave loopback.
NOWHERE = "http://127.0.0.1:1"

_lock = threading.RLock()


@contextmanager
def without_aws_settings() -> Iterator[None]:
    """Hides profiles, credentials and endpoints while botocore reads the environment."""
    with _lock:
        ours = {
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "AWS_EC2_METADATA_DISABLED": "true",
        }
        theirs = {name: os.environ.pop(name) for name in list(os.environ) if name[:4] == "AWS_"}
        os.environ.update(ours)
        try:
            yield
        finally:
            for name in ours:
                del os.environ[name]
            os.environ.update(theirs)


def create(service: str, endpoint: str = NOWHERE, **settings: Any) -> Any:
    """A client with the layer's time-outs, unless `settings` has others."""
    with without_aws_settings():
        return _session().create_client(
            service,
            region_name=REGION,
            endpoint_url=endpoint,
            aws_access_key_id="saltgate",
            aws_secret_access_key="saltgate",
            config=aws.CONFIG.merge(Config(proxies={}, **settings)),
        )


@cache
def _session() -> Any:
    """One for all stacks, so that each service's model is read once."""
    return botocore.session.Session()
