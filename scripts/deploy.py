"""`make deploy`: deploy.py SAM STACK [NAME=VALUE ...] -- [options of `sam deploy` ...]

It checks the parameters and the settings, builds, deploys, and then applies the settings.
"""

import argparse
import os
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path
from typing import Any

import boto3
import yaml
from botocore.exceptions import BotoCoreError, ClientError

from saltgate_admin.deployed import usual_region
from saltgate_local import template
from saltgate_local.errors import SetupError

USUAL = ["--resolve-s3", "--capabilities", "CAPABILITY_IAM", "--no-fail-on-empty-changeset"]


def deploy(sam: str, stack: str, words: list[str], sam_options: list[str]) -> None:
    parameters = checked(words)
    options = shared_options(stack, sam_options)
    account = ["--region", options.region]
    account += ["--profile", options.profile] if options.profile else []
    where = ["--stack", options.stack_name, *account]
    settings = settings_file()
    print(f"Deploying the stack {options.stack_name} to {options.region}.", flush=True)

    given = [f"{name}={value}" for name, value in parameters.items()]
    with_settings = ["--settings", settings] if settings else []
    check = [sys.executable, "-m", "saltgate_admin.before_deploy", *where, *with_settings, *given]
    needed = checked(run(*check, capture=True).split())
    # sam ignores the overrides of its own file once it is given any.
    saved = options.saved_overrides if needed and not parameters else []
    run(sam, "build", "--cached")

    session = boto3.Session(profile_name=options.profile, region_name=options.region)
    cloudformation = session.client("cloudformation")
    waiting = unexecuted_change_sets(cloudformation, options.stack_name)
    command = [sam, "deploy", "--stack-name", stack, *account, *USUAL, "--confirm-changeset"]
    run(*command, *overrides(needed | parameters), *saved, *sam_options)
    # sam also exits with 0 when its question is answered no.
    if unexecuted_change_sets(cloudformation, options.stack_name) - waiting:
        print("The changes were not deployed, and no settings were applied.")
        return

    if settings:
        unasked = ["--yes"] if options.no_confirm_changeset else []
        run(sys.executable, "-m", "saltgate", "admin", *where, "apply", settings, *unasked)
    (deployed,) = cloudformation.describe_stacks(StackName=options.stack_name)["Stacks"]
    print(next_step(deployed, settings))


def checked(words: list[str]) -> dict[str, str]:
    """`sam deploy` drops a misspelt name without a word, and meets a bad value after the upload."""
    given = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not equals:
            raise SetupError(f"{word!r} is not NAME=VALUE. Write lists without spaces.")
        given[name] = "" if value == '""' else value
    return template.load().checked(given)


def overrides(parameters: dict[str, str]) -> list[str]:
    """In quotes, as sam takes an empty value, or one with a space, in no other form."""
    words = [f'{name}="{value}"' for name, value in parameters.items()]
    return ["--parameter-overrides", *words] if words else []


def shared_options(stack: str, sam_options: list[str]) -> argparse.Namespace:
    """Those of sam's options that the other steps must follow, to reach the same stack."""
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--config-file", type=Path)
    parser.add_argument("--config-env", default="default")
    parser.add_argument("--stack-name", default=stack)
    parser.add_argument("--region")
    parser.add_argument("--profile")
    parser.add_argument("--no-confirm-changeset", action="store_true")
    options, _ = parser.parse_known_args(sam_options)
    saved = saved_options(options.config_file, options.config_env)
    options.profile = options.profile or saved.get("profile")
    options.region = options.region or saved.get("region") or usual_region(options.profile)
    if not options.region:
        raise SetupError('Name a region: set AWS_REGION, or pass ARGS="--region eu-west-1".')
    words = saved.get("parameter_overrides", [])
    options.saved_overrides = [words] if isinstance(words, str) else list(map(str, words))
    return options


def saved_options(named: Path | None, environment: str) -> dict[str, Any]:
    """What `sam deploy` reads from its own file."""
    files = [named] if named else [Path(f"samconfig.{kind}") for kind in ("toml", "yaml", "yml")]
    if not (file := next(filter(Path.is_file, files), None)):
        return {}
    try:
        text = file.read_text("utf-8")
        saved = tomllib.loads(text) if file.suffix == ".toml" else yaml.safe_load(text)
        commands = (saved or {}).get(environment, {})
        common, own = (commands.get(it, {}).get("parameters", {}) for it in ("global", "deploy"))
        return {**common, **own}
    except (ValueError, AttributeError, TypeError, yaml.YAMLError) as error:
        raise SetupError(f"{file} cannot be read: {error}") from None


def settings_file() -> str | None:
    """A file that was asked for by name must exist, which the check then sees to."""
    usual = "saltgate.toml"
    return os.environ.get("SETTINGS") or (usual if Path(usual).exists() else None)


def unexecuted_change_sets(cloudformation: Any, stack: str) -> set[str]:
    try:
        pages = cloudformation.get_paginator("list_change_sets").paginate(StackName=stack)
        listed = [summary for page in pages for summary in page["Summaries"]]
    except ClientError as error:
        if error.response["Error"]["Code"] == "ValidationError":  # there is no such stack yet
            return set()
        raise
    return {it["ChangeSetId"] for it in listed if it["ExecutionStatus"] == "AVAILABLE"}


def next_step(stack: dict[str, Any], settings: str | None) -> str:
    (url,) = (it["OutputValue"] for it in stack["Outputs"] if it["OutputKey"] == "ApiUrl")
    apps = {it["ParameterKey"]: it["ParameterValue"] for it in stack["Parameters"]}.get("Apps", "")
    app = apps.split(",")[0].partition(":")[0]
    if settings and not app:
        text = Path(settings).read_bytes().decode("utf-8-sig", "replace")
        try:
            app = next(iter(tomllib.loads(text).get("apps", {})), "")
        except ValueError:  # `admin apply` reads more encodings than this does
            app = ""
    command = [os.path.relpath(Path(sys.executable).with_name("saltgate")), "check", url]
    advice = f"Now try it:\n\n    {shlex.join([*command, '--app', app or 'YOUR_APP'])}\n"
    if not (app or settings):
        advice = 'To add an app, write saltgate.toml or pass PARAMETERS="Apps=NAME".\n' + advice
    return f"\nThe stack is deployed. {advice}"


def run(*command: str, capture: bool = False) -> str:
    """Each step has said what went wrong by the time that it fails."""
    stdout = subprocess.PIPE if capture else None
    ended = subprocess.run(command, stdout=stdout, text=True, check=False)  # noqa: S603
    if ended.returncode:
        sys.exit(ended.returncode)
    return ended.stdout or ""


if __name__ == "__main__":
    end = sys.argv.index("--")
    try:
        deploy(sys.argv[1], sys.argv[2], sys.argv[3:end], sys.argv[end + 1 :])
    except (SetupError, BotoCoreError, ClientError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
