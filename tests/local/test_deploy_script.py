"""What `make deploy` runs, and in which order. tests/heavy/deployment runs it for real."""

from types import SimpleNamespace

import pytest

from saltgate_local.errors import SetupError
from scripts import deploy

DEPLOYED = {
    "Outputs": [{"OutputKey": "ApiUrl", "OutputValue": "https://auth.example.com"}],
    "Parameters": [{"ParameterKey": "Apps", "ParameterValue": ""}],
}


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """The commands that were run, in a folder that has a settings file."""
    ran = []
    cloudformation = SimpleNamespace(describe_stacks=lambda **_: {"Stacks": [DEPLOYED]})
    session = SimpleNamespace(client=lambda _: cloudformation)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SETTINGS", raising=False)
    monkeypatch.setattr(deploy.boto3, "Session", lambda **_: session)
    monkeypatch.setattr(deploy, "unexecuted_change_sets", lambda *_: {"from last week"})
    monkeypatch.setattr(deploy, "run", lambda *command: ran.append(" ".join(command[1:])))
    (tmp_path / "saltgate.toml").write_text('[apps."com.example.app"]\n')
    return ran


def test_it_checks_builds_deploys_applies_and_suggests(steps, capsys):
    deploy.deploy("sam", "auth", ["EmailSender=", 'PublicUrl=""'], ["--region=eu-west-1"])
    check, build, upload, apply = steps
    where = "--stack auth --region eu-west-1"
    assert check.endswith(f"deploy {where} --settings saltgate.toml EmailSender= PublicUrl=")
    assert build.startswith("build")
    assert upload.endswith('--parameter-overrides EmailSender="" PublicUrl="" --region=eu-west-1')
    assert apply == f"-m saltgate admin {where} apply saltgate.toml"
    assert (
        "saltgate check https://auth.example.com --app com.example.app" in capsys.readouterr().out
    )


def test_no_settings_are_applied_if_the_changes_are_declined(steps, monkeypatch, capsys):
    monkeypatch.setattr(deploy, "unexecuted_change_sets", lambda *_: set(steps))
    deploy.deploy("sam", "auth", [], [])
    assert steps[-1].startswith("deploy")
    assert "not deployed" in capsys.readouterr().out


def test_the_settings_go_to_the_account_that_samconfig_names(steps, tmp_path):
    saved = '[default.global.parameters]\nregion = "eu-west-2"\nprofile = "work"\n'
    (tmp_path / "samconfig.toml").write_text(saved)
    deploy.deploy("sam", "auth", [], ["--profile", "home", "--no-confirm-changeset"])
    assert steps[-1].endswith("--region eu-west-2 --profile home apply saltgate.toml --yes")


def test_a_stack_with_no_app_says_how_to_add_one(steps, tmp_path, capsys):
    (tmp_path / "saltgate.toml").unlink()
    deploy.deploy("sam", "auth", [], [])
    assert len(steps) == 3
    assert "To add an app" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["App=one"], "Did you mean Apps"),
        (["Apps=one,", "two"], "without spaces"),
        (["TokenSeconds=1h"], "must be a whole number"),
    ],
)
def test_a_bad_parameter_stops_it_before_anything_is_built(steps, words, message):
    with pytest.raises(SetupError, match=message):
        deploy.deploy("sam", "auth", words, [])
    assert steps == []
