"""`saltgate check` against a server on loopback."""

import functools
import json
import os
import re

import pytest

from saltgate import Client, MemoryStorage, cli
from saltgate.cli.check import account
from saltgate.cli.prompts import Prompts
from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.client.network import CHEAP, CONTACT, PASSWORD, last_code
from tests.client.ways_in import SIGN_UP

APPS = f"""
[apps.shop]
sign_up = "verified"
[apps.club]
sign_up = "invited"
[apps.bank]
second_factor = "required"
[apps.forms]
{SIGN_UP}
[apps.codes]
login = ["code"]
second_factor = "required"
{SIGN_UP}
[apps.mail]
login = ["code"]
"""


@pytest.fixture
def check(served, capsys, monkeypatch):
    """Gives the exit code and the steps by name. Any code that is asked for is typed."""
    served.apply(APPS)
    monkeypatch.setattr(account, "Client", functools.partial(Client, cost=CHEAP))
    monkeypatch.setattr(Prompts, "code", lambda _: last_code(served))
    monkeypatch.setattr(Prompts, "password", lambda _: PASSWORD)

    def check(*options, url=os.environ["SALTGATE_URL"]):
        code = cli.main(["check", url, "--json", *options])
        report = json.loads(re.search(r'^\{"ok".*', capsys.readouterr().out, re.MULTILINE)[0])
        return code, {step["name"]: step for step in report["steps"]}

    return check


def accounts(stack):
    return stack.client("dynamodb").scan(TableName=stack.tables["UsersTable"])["Count"]


def with_status(steps, status):
    return [name for name, step in steps.items() if step["status"] == status]


@pytest.mark.parametrize("app", ["demo", "demo-hmac", "shop", "bank", "forms", "codes"])
def test_every_kind_of_app_passes_and_nothing_is_left(check, served, app):
    code, steps = check("--app", app, "--contact", CONTACT)
    assert (code, with_status(steps, "skipped")) == (0, ["Call from a web app"]), steps
    assert {"Get and verify a JWT", "Delete the account"} <= set(with_status(steps, "ok"))
    assert accounts(served) == 0


@pytest.mark.parametrize(("app", "option"), [("shop", "--contact"), ("club", "--account")])
def test_closed_sign_up_says_how_to_go_on(check, served, app, option):
    code, steps = check("--app", app)
    assert (code, option in steps["Sign up"]["detail"], served.outbox) == (0, True, [])


@pytest.mark.parametrize(
    ("app", "checked"), [("shop", False), ("club", False), ("mail", False), ("demo", True)]
)
def test_it_says_when_it_never_logged_in(check, capsys, app, checked):
    assert cli.main(["check", "--app", app]) == 0
    assert capsys.readouterr().out.endswith("skipped. The login was not checked.\n") != checked
    assert cli.main(["check", "--app", app, "--json"]) == 0
    assert json.loads(capsys.readouterr().out.splitlines()[-1])["loginChecked"] is checked


def test_an_existing_account_is_left_as_it_was(check):
    owner = Client(os.environ["SALTGATE_URL"], "demo", storage=MemoryStorage(), cost=CHEAP)
    owner.register("joy", PASSWORD)
    owner.login("joy", PASSWORD)
    code, steps = check("--account", "joy")
    assert (code, steps["Get and verify a JWT"]["status"]) == (0, "ok")
    assert (len(owner.devices()), len(owner.sessions())) == (1, 1)


def test_an_account_that_the_code_opens_is_not_deleted(check, served):
    owner = Client(os.environ["SALTGATE_URL"], "mail", storage=MemoryStorage())
    owner.send_code("login", CONTACT)
    owner.login_with_code(CONTACT, last_code(served))
    code, steps = check("--app", "mail", "--contact", CONTACT)
    assert (code, "Delete the account" in steps) == (0, False)
    assert (len(owner.devices()), len(owner.sessions())) == (1, 1)


def test_a_real_password_never_follows_the_servers_scheme(check):
    code, steps = check("--account", "joy", "--app", "demo-hmac")
    assert (code, "Log in" in steps) == (1, False)


def test_ctrl_c_still_deletes_the_account(check, served, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(account.Walk, "_log_in", interrupt)
    assert cli.main(["check", "--app", "bank"]) == 130
    assert accounts(served) == 0


@pytest.mark.parametrize(
    ("parameters", "options", "step", "words"),
    [
        ({}, ["--app", "nosuch"], "Reach the service", "--app"),
        ({"PublicUrl": "https://auth.example.com"}, [], "Sign a request", "PublicUrl"),
        (
            {"CorsOrigins": "https://a.test"},
            ["--origin", "https://b.test"],
            "Call from a web app",
            "CorsOrigins",
        ),
        ({"EmailSender": ""}, ["--contact", CONTACT], "Deliver a code", "EmailSender"),
    ],
)
def test_a_failure_names_what_to_look_at(check, parameters, options, step, words):
    with Stack(parameters) as stack, running(stack) as url:
        code, steps = check(*options, url=url)
        assert (code, words in steps[step]["advice"], accounts(stack)) == (1, True, 0)
