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
def needed():
    """What the first step prints."""
    return []


@pytest.fixture
def steps(tmp_path, monkeypatch, needed):
    """The commands that were run, in a folder that has a settings file."""
    ran = []

    def run(*command, capture=False):
        ran.append(" ".join(command[1:]))
        return "\n".join(needed) if capture else ""

    cloudformation = SimpleNamespace(describe_stacks=lambda **_: {"Stacks": [DEPLOYED]})
    session = SimpleNamespace(client=lambda _: cloudformation)
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("SETTINGS", raising=False)
    monkeypatch.setattr(deploy.boto3, "Session", lambda **_: session)
    monkeypatch.setattr(deploy, "unexecuted_change_sets", lambda *_: {"from last week"})
    monkeypatch.setattr(deploy, "run", run)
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


@pytest.mark.parametrize(
    ("variables", "samconfig", "region"),
    [
        ({}, "", "eu-north-1"),
        ({"AWS_REGION": "eu-west-3", "AWS_CONFIG_FILE": "none"}, "", "eu-west-3"),
        ({"AWS_REGION": "eu-west-3"}, "", "eu-west-3"),
        ({"AWS_REGION": "eu-west-3", "AWS_DEFAULT_REGION": "us-west-2"}, "", "eu-west-3"),
        ({"AWS_REGION": "", "AWS_DEFAULT_REGION": "us-west-2"}, "", "us-west-2"),
        ({"AWS_PROFILE": "work"}, "", "ca-central-1"),
        ({}, "profile: work", "ca-central-1"),
        ({"AWS_REGION": "eu-west-3"}, "region: sa-east-1", "sa-east-1"),
    ],
)
def test_every_step_gets_the_one_region_that_is_shown(
    steps, tmp_path, monkeypatch, capsys, variables, samconfig, region
):
    profiles = "[default]\nregion = eu-north-1\n[profile work]\nregion = ca-central-1\n"
    (tmp_path / "config").write_text(profiles)
    (tmp_path / "samconfig.yaml").write_text("default: {deploy: {parameters: {" + samconfig + "}}}")
    monkeypatch.delenv("AWS_DEFAULT_REGION")
    for name, value in ({"AWS_CONFIG_FILE": "config"} | variables).items():
        monkeypatch.setenv(name, value)
    deploy.deploy("sam", "auth", [], [])
    assert [f" --region {region} " in step for step in steps] == [True, False, True, True]
    assert capsys.readouterr().out.startswith(f"Deploying the stack auth to {region}.\n")


def test_with_no_region_it_stops_before_the_build(steps, monkeypatch):
    monkeypatch.delenv("AWS_DEFAULT_REGION")
    with pytest.raises(SetupError, match="Name a region"):
        deploy.deploy("sam", "auth", [], [])
    assert steps == []


def test_what_the_settings_need_joins_the_other_parameters(steps, needed, tmp_path):
    needed.append("MigrateMemory=1769")
    saved = '[default.deploy.parameters]\nparameter_overrides = "Apps=a CodeSeconds=9"\n'
    (tmp_path / "samconfig.toml").write_text(saved)
    for given, others in (([], "Apps=a CodeSeconds=9"), (["Apps=b"], 'Apps="b"')):
        deploy.deploy("sam", "auth", given, [])
        assert steps[-2].endswith(f'--parameter-overrides MigrateMemory="1769" {others}')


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
