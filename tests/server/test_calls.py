"""The calls to AWS that the common requests make, which are most of their time and price."""

import json

import pytest

from tests.support.hooks import before_each_call, calls_made
from tests.support.wire import new_user

READ, TRANSACTION = "BatchGetItem", "TransactWriteItems"


@pytest.mark.parametrize("alg", [None, "Ed25519"])
def test_a_login_is_one_read_and_one_transaction(owner, alg):
    device = owner.another(alg=alg)
    for _ in ("a new device", "a known one"):
        with calls_made(owner.stack) as calls:
            device.login().ok()
        assert calls == [READ, TRANSACTION]


@pytest.mark.parametrize(("alg", "expected"), [(None, [READ]), ("ES256", [READ, "PutItem"])])
def test_a_token_check_is_one_read_and_for_dpop_one_write(stack, alg, expected):
    device = new_user(stack, alg=alg)
    with calls_made(stack) as calls, calls_made(stack, "secretsmanager") as secret_reads:
        device.me().ok()
    assert (calls, secret_reads) == (expected, [])


def test_every_read_is_consistent(stack, phone):
    reads = []

    def note(name, request):
        terms = json.loads(request.body)
        if name in (READ, "Query"):
            reads.extend(terms["RequestItems"].values() if name == READ else [terms])

    with before_each_call(stack, note):
        phone.logged_in().with_token("sessions").ok()
    assert [read.get("ConsistentRead") for read in reads] == [True] * 6
