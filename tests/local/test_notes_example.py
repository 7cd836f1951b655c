"""examples/notes as its README runs it, beside a local server."""

import re
import runpy
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

import httpx
import pytest

from saltgate import Client, Cost, MemoryStorage
from saltgate_local import functions, server, template
from saltgate_local.stack import Stack

FOLDER = template.ROOT / "examples/notes"
PASSWORD = "correct horse battery"


@pytest.fixture(scope="module")
def served(tmp_path_factory):
    local, data = (
        SimpleNamespace(**runpy.run_path(FOLDER / "local.py")),
        tmp_path_factory.mktemp("data"),
    )
    with ExitStack() as opened:
        stack = opened.enter_context(Stack({"Apps": "demo,other"}, data))
        issuer = stack.url = opened.enter_context(server.running(stack))
        opened.enter_context(local.notes_table(data / "notes"))
        api = local.NotesApi(stack, issuer, "demo", data / "events.jsonl")
        url = opened.enter_context(server.serving(lambda _: api, 0))
        yield SimpleNamespace(stack=stack, issuer=issuer, api=api, url=url, data=data)


@pytest.fixture
def app():
    """The function's globals."""
    return functions.handler(FOLDER / "src").__globals__


@pytest.fixture
def sign_up(served, request):
    """Makes an account; gives its saltgate client, and an HTTP client for the notes."""
    with ExitStack() as opened:

        def sign_up(name, bundle_id="demo"):
            options = {"storage": MemoryStorage(), "cost": Cost(19456, 2)}
            client = opened.enter_context(Client(served.issuer, bundle_id, **options))
            client.register(f"{name} in {request.node.name}", PASSWORD)
            client.login(f"{name} in {request.node.name}", PASSWORD)
            notes = httpx.Client(base_url=served.url, auth=client.auth(served.url), trust_env=False)
            return client, opened.enter_context(notes)

        yield sign_up


def texts(notes):
    return [note["text"] for note in notes.get("/notes").json()["notes"]]


def test_notes_are_their_owners_alone(sign_up):
    (_, joys), (_, mias) = sign_up("joy"), sign_up("mia")
    note = "/notes/" + joys.post("/notes", json={"text": "买牛奶"}).json()["noteId"]
    assert (texts(joys), texts(mias)) == (["买牛奶"], [])
    assert mias.delete(note).status_code == 404
    assert joys.delete(note).status_code == 200
    assert texts(joys) == []


def test_no_token_a_replay_and_another_apps_user_are_turned_away(sign_up):
    (_, joys), (_, strangers) = sign_up("joy"), sign_up("joy", "other")
    assert joys.get("/notes", auth=None).status_code == 401
    first = joys.get("/notes")
    assert first.status_code == 200
    assert joys.send(first.request, auth=None).status_code == 403
    assert strangers.get("/notes").status_code == 403


def test_a_logout_shuts_every_route(sign_up):
    client, notes = sign_up("joy")
    assert notes.post("/notes", json={"text": "still here"}).status_code == 201
    signed = [
        next(notes.auth.sync_auth_flow(notes.build_request(method, "/notes")))
        for method in ("GET", "POST")
    ]
    client.logout()
    assert [notes.send(request, auth=None).status_code for request in signed] == [403, 403]


def test_bad_notes_are_refused_and_long_lists_come_in_pages(sign_up, app, monkeypatch):
    _, notes = sign_up("joy")
    for body in (b"", b"[]", b'{"text": 1}', b'{"text": "\\ud800"}', b"[" * 5000):
        assert notes.post("/notes", content=body).status_code == 400
    assert notes.post("/notes", json={"text": "x" * 10_001}).status_code == 413
    monkeypatch.setitem(app, "PAGE_SIZE", 2)
    for text in "abc":
        notes.post("/notes", json={"text": text})
    first = notes.get("/notes").json()
    rest = notes.get("/notes", params={"after": first["after"]}).json()
    assert [note["text"] for note in first["notes"] + rest["notes"]] == ["a", "b", "c"]
    assert rest["after"] is None


def test_a_jwt_reads_notes_and_deleting_the_account_deletes_them(sign_up, served):
    (joy, joys), (_, mias), (stranger, _) = sign_up("joy"), sign_up("mia"), sign_up("joy", "other")
    for notes in (joys, joys, mias):
        notes.post("/notes", json={"text": "Buy milk"})

    def read_with(token):
        return joys.get("/jwt/notes", auth=None, headers={"Authorization": f"Bearer {token}"})

    token = joy.jwt()
    assert len(read_with(token).json()["notes"]) == 2
    assert read_with(stranger.jwt()).status_code == 401
    joy.delete_account(PASSWORD)
    served.stack.deliver_events()
    served.api.deliver_events()
    assert (read_with(token).json()["notes"], texts(mias)) == ([], ["Buy milk"])


def test_a_bound_jwt_is_refused_as_the_gateway_checks_no_proof(app):
    claims = {"sub": "someone", "cnf": "map[jkt:thumbprint]"}
    event = {
        "routeKey": "GET /jwt/notes",
        "requestContext": {"authorizer": {"jwt": {"claims": claims}}},
    }
    assert app["handler"](event, None)["statusCode"] == 401


def test_the_readme_works_with_the_one_command(served, capsys):
    (code,) = re.findall(r"```python\n(.*?)```", (FOLDER / "README.md").read_text(), re.DOTALL)
    command = [sys.executable, FOLDER / "local.py", "--port", "0", "--data", served.data]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            url = re.search(r"http://[\d.:]+", process.stdout.readline())[0]
            ports = {"http://127.0.0.1:8080": served.issuer, "http://127.0.0.1:8081": url}
            exec(re.sub(r"http://[\d.:]+", lambda found: ports[found[0]], code), {})
        finally:
            process.kill()
    assert "'text': 'Buy milk'" in capsys.readouterr().out
