import io
import json
from contextlib import nullcontext

import pytest

from saltgate_admin import local
from saltgate_admin.importing import reading, text
from saltgate_admin.importing.sources.person import Context
from saltgate_admin.target import Target
from saltgate_auth.audit import logger
from saltgate_auth.migration import cognito
from saltgate_auth.store.items import to_record
from saltgate_auth.store.users import user_key
from tests.admin.console import Operator
from tests.migration import pool as mock_pool
from tests.migration.hashes import BCRYPT
from tests.support.wire import Account, Device, all_items

SETTINGS = f"""
[apps.demo]
migration = true
cognito = {{region = "eu-west-1", client_id = "{mock_pool.CLIENT_ID}", secret_env = "SECRET"}}
"""


class Site:
    """A stack whose app `demo` is moving in, with its operator."""

    def __init__(self, stack, clock, capsys, folder):
        self.stack, self.folder, self.audit = stack, folder, []
        self.admin = Operator(clock, capsys, "--data", str(folder))
        folder.mkdir()
        self.apply(SETTINGS)

    def apply(self, settings, secret=mock_pool.SECRET):
        self.stack.apply(settings, {"SECRET": secret})

    def target(self):
        def open_log():
            return "operator", lambda line: self.audit.append(json.loads(line))

        return Target(self.stack.new_services(self.admin), open_log, lambda: False, 1)

    def load(self, content, *options, app="demo"):
        path = self.folder / "users"
        path.write_text(content, encoding="utf-8")
        return self.admin("import", str(path), "--app", app, *options)

    def users(self):
        keys = self.stack.services.keys
        items = all_items(self.stack)["UsersTable"]
        users = (to_record(keys, user_key(item["pk"]["S"]), item, 0) for item in items)
        return {user.account: user for user in users}

    def device(self, name="ann", app="demo", **options):
        return Device(self.stack, Account(name, app), **options)

    def imported(self, hash=BCRYPT, *options, **columns):
        """A device of `ann`, whose account has just come in."""
        row = {"id": "7", "login": "ann", "email": "ann@example.com", "verified": True}
        self.load(json.dumps({**row, "hash": hash, **columns}), *options).ok()
        return self.device()


@pytest.fixture
def make_site(make_stack, clock, capsys, tmp_path, monkeypatch):
    sites = {}
    monkeypatch.setattr(local, "open_folder", lambda path, _: nullcontext(sites[path].target()))

    def make(**parameters):
        folder = tmp_path / f"site{len(sites)}"
        sites[folder] = Site(make_stack(**parameters), clock, capsys, folder)
        return sites[folder]

    return make


@pytest.fixture
def site(make_site):
    return make_site()


@pytest.fixture
def rows(tmp_path):
    """Each line of a file with its person or refusal. `rows.people` and `.unused` tell more."""

    def read(content, encoding=None, source=None, *, ignore=(), quoting=None, dates=None, **fields):
        path = tmp_path / "users"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        context = Context(1.8e9, None, fields, list(ignore), quoting, dates)
        with text.open_text(path, encoding) as file:
            read.people = reading.of_file(file, source, context)
            read.unused = read.people.survey()
            found = list(read.people)
        read.notes = [note for _, _, notes in found for note in notes]
        return [(place.line, person) for place, person, _ in found]

    return read


@pytest.fixture(scope="module")
def pool_server():
    pool = mock_pool.Pool()
    with mock_pool.running(pool.answer) as url, pytest.MonkeyPatch.context() as patch:
        patch.setenv("AWS_ENDPOINT_URL_COGNITO_IDENTITY_PROVIDER", url)
        cognito.pool_client.cache_clear()
        yield pool
        cognito.pool_client.cache_clear()


@pytest.fixture
def pool(pool_server):
    pool_server.reset()
    return pool_server


@pytest.fixture
def log():
    stream = io.StringIO()
    usual = logger.registered_handler.setStream(stream)
    yield stream
    logger.registered_handler.setStream(usual)


@pytest.fixture
def stdin(monkeypatch, tmp_path):
    """`stdin("line")` is what the next command reads."""
    opened = []

    def put(line):
        (tmp_path / "stdin").write_text(f"{line}\n", encoding="utf-8")
        opened.append((tmp_path / "stdin").open())
        monkeypatch.setattr("sys.stdin", opened[-1])

    yield put
    for file in opened:
        file.close()
