"""An operator at the command line, and ways to get between the command and AWS."""

import json
from dataclasses import dataclass

import msgspec
from botocore.exceptions import ClientError

from saltgate_admin import cli
from saltgate_auth.accounts import names
from saltgate_auth.crypto.keys import sealing_key_of
from saltgate_auth.store.transaction import transact
from saltgate_auth.store.users import user_key
from tests.support.wire import all_items


@dataclass
class Run:
    code: int
    out: str
    err: str

    def ok(self):
        assert self.code == 0, self
        return self

    @property
    def data(self):
        return json.loads(self.out)


class Operator:
    """It is the command's clock too: time passes when the command sleeps."""

    def __init__(self, clock, capsys, *target):
        self.clock, self.capsys, self.target = clock, capsys, target
        self.while_asleep = lambda: None

    def __call__(self, *argv):
        self.capsys.readouterr()
        code = cli.main([*self.target, *argv], self)
        return Run(code, *self.capsys.readouterr())

    def json(self, *argv):
        run = self(*argv, "--json").ok()
        return json.loads(run.out.splitlines()[-1])  # A hook's requests log to the same stream.

    def now(self):
        return self.clock.now()

    def sleep(self, seconds):
        self.clock.advance(seconds)
        self.while_asleep()


class Borrowed:
    """A test's own stack, in the place of one that the command would open and close."""

    def __init__(self, stack):
        self.stack = stack

    def __getattr__(self, name):
        return getattr(self.stack, name)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stack.deliver_events()


def refusal(code, status=400):
    def refuse():
        reply = {"Error": {"Code": code}, "ResponseMetadata": {"HTTPStatusCode": status}}
        raise ClientError(reply, "AnyCall")

    return refuse


def keys_in_use(stack):
    items = (item for table in all_items(stack).values() for item in table)
    return {sealing_key_of(item["data"]["B"]) for item in items if "data" in item}


def sealed_count(stack):
    """With the keys' check value."""
    return 1 + sum("data" in item for table in all_items(stack).values() for item in table)


def damage(stack, table, which=lambda item: True):
    """Flip one bit in each such item."""
    for item in filter(which, all_items(stack)[table]):
        sealed = item["data"]["B"]
        item["data"]["B"] = sealed[:-1] + bytes([sealed[-1] ^ 1])
        stack.client("dynamodb").put_item(TableName=stack.tables[table], Item=item)


def edit(stack, device, **fields):
    """Put an account into a state that would take a test many requests."""

    def flow(tx):
        name = device.account
        key = user_key(names.find(tx, stack.services.keys, name.app, names.fold(name.name)))
        tx.put(key, msgspec.structs.replace(tx.get(key), **fields))

    transact(stack.services.tables, flow)


def secret_of(stack):
    return json.loads(
        stack.client("secretsmanager").get_secret_value(SecretId="KeySecret")["SecretString"]
    )


def put_secret(stack, secret):
    client = stack.client("secretsmanager")
    client.put_secret_value(SecretId="KeySecret", SecretString=json.dumps(secret))
