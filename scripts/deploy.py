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
from botocore.exceptions import BotoCoreError, ClientError

from saltgate_local import template
from saltgate_local.errors import SetupError

USUAL = ["--resolve-s3", "--capabilities", "CAPABILITY_IAM", "--no-fail-on-empty-changeset"]


def deploy(sam: str, stack: str, words: list[str], sam_options: list[str]) -> None:
    parameters = checked(words)
    options = shared_options(stack, sam_options)
    where = ["--stack", options.stack_name]
    where += ["--region", options.region] if options.region else []
    where += ["--profile", options.profile] if options.profile else []
    settings = settings_file()

    given = [f"{name}={value}" for name, value in parameters.items()]
    with_settings = ["--settings", settings] if settings else []
    run(sys.executable, "-m", "saltgate_admin.before_deploy", *where, *with_settings, *given)
    run(sam, "build", "--cached")

    session = boto3.Session(profile_name=options.profile, region_name=options.region)
    cloudformation = session.client("cloudformation")
    waiting = unexecuted_change_sets(cloudformation, options.stack_name)
    command = [sam, "deploy", "--stack-name", stack, *USUAL, "--confirm-changeset"]
    run(*command, *overrides(parameters), *sam_options)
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
    parser.add_argument("--config-file", type=Path, default=Path("samconfig.toml"))
    parser.add_argument("--config-env", default="default")
    parser.add_argument("--stack-name", default=stack)
    parser.add_argument("--region")
    parser.add_argument("--profile")
    parser.add_argument("--no-confirm-changeset", action="store_true")
    options, _ = parser.parse_known_args(sam_options)
    if options.config_file.suffix == ".toml" and options.config_file.is_file():
        try:
            saved = tomllib.loads(options.config_file.read_text("utf-8"))
        except ValueError as error:
            raise SetupError(f"{options.config_file} cannot be read: {error}") from None
        for command in ("deploy", "global"):
            defaults = saved.get(options.config_env, {}).get(command, {}).get("parameters", {})
            options.region = options.region or defaults.get("region")
            options.profile = options.profile or defaults.get("profile")
    return options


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


def run(*command: str) -> None:
    """Each step has said what went wrong by the time that it fails."""
    if code := subprocess.run(command, check=False).returncode:  # noqa: S603
        sys.exit(code)


if __name__ == "__main__":
    end = sys.argv.index("--")
    try:
        deploy(sys.argv[1], sys.argv[2], sys.argv[3:end], sys.argv[end + 1 :])
    except (SetupError, BotoCoreError, ClientError) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit(130)
