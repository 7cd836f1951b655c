"""The package, installed as a user would install it and run far from the checkout."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import tools
from tests.support.serve_command import server

UV = Path(sys.executable).with_name("uv")
PINS = tools.ROOT / "requirements/local.txt"
PAGE = tools.ROOT / "layers/auth/saltgate_auth/page/built"
PASSWORD = "correct horse battery"


class Installation:
    """A new environment. Its commands see no checkout, and no Node or anything else on PATH."""

    def __init__(self, folder, requirement, *, with_pip):
        self.home, environment = folder / "home", folder / "environment"
        self.home.mkdir()
        self.python, self.command = environment / "bin/python", environment / "bin/saltgate"
        self.variables = tools.DUMMY_AWS | {
            "PATH": str(environment / "bin"),
            "HOME": str(self.home),
        }
        tools.run(sys.executable, "-m", "venv", "--without-pip", environment)
        # pip is what users have. uv is far quicker, so it takes one of the two large installs.
        pip = [sys.executable, "-m", "pip", "--python", self.python, "install", "--no-compile"]
        installer = pip if with_pip else [UV, "pip", "install", "--python", self.python]
        tools.run(*installer, "--quiet", "--constraint", PINS, requirement, cwd=folder)

    def run(self, *arguments, stdin="", **variables):
        return subprocess.run(
            [self.command, *arguments],
            cwd=self.home,
            env=self.variables | variables,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=300,
        )

    def serving(self):
        return server(self.home / "data", command=[self.command], env=self.variables, cwd=self.home)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The work tree as a commit, so that what is not committed yet is tested too."""
    folder = tmp_path_factory.mktemp("repository")
    names = tools.run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in names.split("\0"):
        if (tools.ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(tools.ROOT / name, folder / name)
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com"]
    for step in (["init"], ["add", "."], ["commit", "--message", "All"]):
        tools.run(*git, *step, cwd=folder, GIT_CONFIG_GLOBAL=os.devnull)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    """Built from the source distribution, which shows that nothing is missing from that."""
    folder = tmp_path_factory.mktemp("dist")
    tools.run(
        UV, "build", "--no-build-isolation", "--python", sys.executable, "-o", folder, repository
    )
    (built,) = folder.glob("*.whl")
    return built


@pytest.fixture(scope="module")
def light(wheel, tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("light"), wheel, with_pip=True)


@pytest.fixture(scope="module", params=["wheel", "git URL"])
def full(request, wheel, repository, tmp_path_factory):
    from_git = request.param == "git URL"
    url = f"git+file://localhost{repository}"  # an older pip wants the host named
    requirement = f"saltgate[local] @ {url}" if from_git else f"{wheel}[local]"
    return Installation(tmp_path_factory.mktemp("full"), requirement, with_pip=from_git)


@pytest.mark.parametrize(
    ("tool", "extra"), [("serve", "local"), ("demo", "local"), ("admin", "admin")]
)
def test_without_the_extra_a_tool_says_what_to_install(light, tool, extra):
    ended = light.run(tool)
    assert (ended.returncode, ended.stdout) == (2, "")
    assert f'pip install ".[{extra}]"' in ended.stderr
    assert "Traceback" not in ended.stderr


def test_the_light_client_brings_nothing_of_the_servers(light):
    installed = json.loads(tools.run(UV, "pip", "list", "--python", light.python, "--format=json"))
    assert {package["name"] for package in installed} & {"botocore", "moto", "httpx"} == {"httpx"}


def test_the_demo_runs_and_leaves_nothing(full):
    before = set(full.home.iterdir())
    ended = full.run("demo")
    assert (ended.returncode, ended.stderr) == (0, "")
    assert "30003" in ended.stdout  # the replay, refused
    assert set(full.home.iterdir()) == before


def test_the_server_serves_the_light_client_the_operator_and_the_page(full, light):
    with full.serving() as (_, http):
        client = {"SALTGATE_URL": str(http.base_url), "SALTGATE_PASSPHRASE": "for this test"}
        for verb in ("register", "login"):
            ended = light.run(verb, "joy", "--password-stdin", stdin=PASSWORD, **client)
            assert ended.returncode == 0, ended.stderr
        assert json.loads(light.run("me", "--json", **client).stdout)["account"] == "joy"

        assert "/local/panel.js" in http.get("/").text
        assert http.get("/local/panel.js").status_code == 200
        for path in PAGE.iterdir():
            served = http.get(f"/page/{path.name}")
            assert (served.status_code, served.content) == (200, path.read_bytes())
    assert full.run("admin", "--help").returncode == 0


@pytest.mark.parametrize(
    "platform", ["x86_64-apple-darwin", "aarch64-apple-darwin", "aarch64-manylinux_2_28"]
)
@pytest.mark.parametrize("pins", ["test", "sam", "lambda-runtime"])
def test_the_pins_have_wheels_for_the_other_supported_systems(platform, pins, tmp_path):
    """A dry run: nothing is installed, let alone run."""
    python = "3.13" if pins == "lambda-runtime" else "3.11"
    command = [UV, "pip", "install", "--dry-run", "--only-binary=:all:", "--target", tmp_path]
    command += [
        "--python",
        sys.executable,
        "--python-platform",
        platform,
        "--python-version",
        python,
    ]
    tools.run(*command, "-r", f"requirements/{pins}.txt")
