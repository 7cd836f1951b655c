"""The client's pages say what the code does. Their shell examples run in tests/heavy/client."""

import functools
import inspect
import re
from pathlib import Path

import pytest

import saltgate
from saltgate import cli
from saltgate.cli import commands
from saltgate_local.server import running
from tests.client.network import CHEAP, last_code, totp_code
from tests.client.ways_in import offer

DOCS = Path(__file__).parents[2] / "docs"
CLIENT_PAGE = (DOCS / "python-client.md").read_text()
COMMAND_PAGE = (DOCS / "command-line.md").read_text()
COMMANDS = (DOCS / "reference/commands.md").read_text().partition("## `saltgate admin`")[0]
CALLS = (DOCS / "reference/clients.md").read_text().partition("## JavaScript")[0]
METHODS = [name for name in dir(saltgate.Client) if not name.startswith("_")]
NOT_FOR_A_TERMINAL = {
    *("auth", "check_password", "close", "dry_run", "confirm", "continue_login", "send_step_code"),
    *(m for m in METHODS if re.search("passkey|provider|add_link", m)),
}


def test_the_python_examples_run(stack, clock, monkeypatch):
    for kind, options in [("Client", {"cost": CHEAP}), ("Verifier", {})]:
        wired = functools.partial(getattr(saltgate, kind), clock=clock, **options)
        monkeypatch.setitem(vars(saltgate), kind, wired)

    def typed(prompt):
        return last_code(stack) if prompt == "Code: " else totp_code(names["setup"].secret, clock)

    examples = "\n".join(re.findall(r"```python\n(.*?)```", CLIENT_PAGE, re.DOTALL))
    names = {"input": typed}
    offer(stack, "demo")
    with running(stack) as url:
        exec(examples.replace(cli.DEFAULT_URL, url), names)
        assert names["phone"].me().device_lock


def test_every_public_name_is_on_the_page():
    options = list(inspect.signature(saltgate.Client).parameters)
    for name in [*saltgate.__all__, *METHODS, *options]:
        assert re.search(rf"`{name}[`(]", CLIENT_PAGE + CALLS), name
    assert all(getattr(saltgate, name).__name__ == name for name in saltgate.__all__)


def test_every_public_call_has_a_docstring_that_names_its_options():
    for kind in (getattr(saltgate, name) for name in saltgate.__all__):
        assert kind.__doc__, kind
        for name, call in inspect.getmembers(kind, inspect.isfunction):
            if not name.startswith("_"):
                parameters = inspect.signature(call).parameters.values()
                options = [one.name for one in parameters if one.kind is one.KEYWORD_ONLY]
                assert call.__doc__, name
                assert all(f"{option}:" in call.__doc__ for option in options), name


@pytest.mark.parametrize("method", sorted(set(METHODS) - NOT_FOR_A_TERMINAL))
def test_every_method_has_a_documented_command(method):
    assert getattr(commands, method).__doc__
    assert f"| `{method.replace('_', '-')}" in COMMANDS


def test_the_exit_codes_are_as_documented():
    rows = re.findall(r"^\| (\d+) \| (`.*`) \|", COMMAND_PAGE, re.MULTILINE)
    documented = {name: int(code) for code, names in rows for name in re.findall(r"\w+", names)}
    errors = {
        name: kind for name, kind in vars(saltgate.errors).items() if name in saltgate.__all__
    }
    del errors["SaltgateError"]
    assert documented == {name: cli.exit_code(kind("")) for name, kind in errors.items()}
