"""The Python calls, commands and template of each release can still be used as they were."""

import re

from saltgate_local import template
from tests.release import surface
from tests.release.recordings import each_release, recorded

# Values that the released template took. Its own rules check that below.
VALUES = {
    "Apps": ["com.example.app", "a_1, b-2:hmac-time,c:signed-time"],
    "PublicUrl": ["", "https://api.example.com:8443/auth/v1/", "http://localhost:8080"],
    "CorsOrigins": ["", "*", "https://app.example.com, http://localhost:5173"],
    "EmailSender": ["", "no-reply+auth@mail.example.com"],
    "SmsCountryCodes": ["", "*", "+1, 44"],
    "HmacUtcOffset": ["+08:00", "-03:30"],
    "RefreshGraceSeconds": ["0"],
    "CodeResendSeconds": ["0"],
    "RouteRateLimit": ["1", "1000000"],
    "RouteBurstLimit": ["1", "1000000"],
    "AlarmTopicArn": ["", "arn:aws-cn:sns:cn-north-1:123456789012:alarms"],
}


@each_release
def test_python_keeps_its_names_and_signatures(release):
    api = surface.python_api()
    for name, then in recorded(release, "python").items():
        now = api[name]
        assert set(then["bases"]) <= set(now["bases"]), name
        assert now["exitCode"] == then["exitCode"], name
        assert then["members"].keys() <= now["members"].keys(), name
        for member, parameters in then["members"].items():
            if parameters:
                assert_takes(now["members"][member], parameters, f"{name}.{member}")


def assert_takes(now, then, name):
    """A parameter may be added after the others, and may gain a default."""
    by_place = [one[0] for one in then if one[1] == "POSITIONAL_OR_KEYWORD"]
    assert [one[0] for one in now if one[1] == "POSITIONAL_OR_KEYWORD"][: len(by_place)] == by_place
    defaults = {parameter: default for parameter, _, default in now}
    for parameter, _, default in then:
        assert defaults.pop(parameter) == default or default is None, (name, parameter)
    assert None not in defaults.values(), name


@each_release
def test_the_commands_keep_their_arguments(release):
    commands = surface.commands()
    for command, then in recorded(release, "commands").items():
        options, positionals = commands[command]["options"], commands[command]["positionals"]
        for name, takes in then["options"].items():
            assert_accepts(options.pop(name), takes, f"{command} {name}")
        for takes in then["positionals"]:
            assert_accepts(positionals.pop(0), takes, command)
        assert not any(new["required"] for new in [*options.values(), *positionals]), command


def assert_accepts(now, then, name):
    assert now["nargs"] == then["nargs"] or (then["nargs"], now["nargs"]) == (None, "?"), name
    assert then["required"] or not now["required"], name
    assert not now["choices"] or set(then["choices"]) <= set(now["choices"]), name


@each_release
def test_a_parameter_keeps_its_default_and_takes_what_it_took(release):
    parameters = surface.stack_template()["parameters"]
    for name, then in recorded(release, "template")["parameters"].items():
        assert_same_parameter(parameters[name], then, name)


def assert_same_parameter(now, then, name):
    assert now["Type"] == then["Type"], name
    assert now["Default"] == then.get("Default", now["Default"]), name
    assert now.get("MaxLength", 4096) >= then.get("MaxLength", 4096), name
    for value in VALUES.get(name) or then.get("AllowedValues") or ["1", "9999999999"]:
        assert re.fullmatch(then.get("AllowedPattern", ".*"), str(value))
        template.load().checked({name: value})


@each_release
def test_the_template_keeps_its_outputs_tables_and_routes_and_needs_no_new_parameter(release):
    now, then = surface.stack_template(), recorded(release, "template")
    for part in ("outputs", "resources"):
        assert {name: now[part][name] for name in then[part]} == then[part]
    assert set(then["routes"]) <= set(now["routes"])
    assert all("Default" in spec for spec in now["parameters"].values())
