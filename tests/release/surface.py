"""What users' programs can rely on, as plain data. It runs on a release and on this code."""

import argparse
import inspect
import json
import tomllib
from unittest import mock
from urllib.parse import parse_qsl

import jwt

import saltgate
from saltgate import cli
from saltgate_local import template
from tests.release.recordings import admin

HEADERS = ("cache-control", "content-type", "retry-after", "www-authenticate")
JWTS, URLS = ("jwt", "id_token", "access_token"), ("location", "redirectTo", "uri")
# If CloudFormation no longer finds one of these by its logical id, it makes an empty one.
KEPT_RESOURCES = ("AWS::DynamoDB::Table", "AWS::SecretsManager::Secret", "AWS::Serverless::HttpApi")


def exchange(one):
    sent = one.body.decode() or one.target.partition("?")[2]
    fields = json.loads(sent) if sent.startswith("{") else dict(parse_qsl(sent))
    headers = one.reply.headers
    if "json" in headers.get("content-type", ""):
        body = json.loads(one.reply.body)
    else:  # A page may change, but not where the browser is sent.
        body = {"location": headers.get("location")}
    return {
        "request": " ".join([one.method, one.path, *sorted(fields)]),
        "status": one.reply.status,
        "headers": [name for name in HEADERS if name in headers],
        "rc": body.get("rc"),
        "data": {
            name: _opened(name, value)
            for name, value in (body["data"] if "rc" in body else body).items()
            if name != "error_description"
        },
    }


def _opened(name, value):
    """Programs read the parts of a JWT and of a URL."""
    if value and name in JWTS:
        claims = jwt.decode(value, options={"verify_signature": False})
        return {"header": jwt.get_unverified_header(value), "claims": claims}
    if value and name in URLS:
        base, _, query = value.partition("?")
        return {"base": base, **{k: v for k, v in parse_qsl(query) if k != "error_description"}}
    return value


def settings(folder, clock):
    return tomllib.loads(admin(folder, clock, "settings"))["apps"]


def python_api():
    return {name: _class(getattr(saltgate, name)) for name in saltgate.__all__}


def _class(kind):
    if not inspect.isclass(kind):
        return {}
    ours = [base for base in kind.__mro__ if base.__module__.startswith("saltgate")]
    names = {name for base in ours for name in [*vars(base), *inspect.get_annotations(base)]}
    special = {"__init__", "__enter__", "__exit__"}
    members = {
        name: _parameters(getattr(kind, name, None))
        for name in sorted(names)
        if not name.startswith("_") or name in special
    }
    return {
        "bases": [base.__name__ for base in ours[1:] if base.__name__ in saltgate.__all__],
        "members": members,
        "exitCode": next((n for k, n in cli.EXIT_CODES.items() if issubclass(kind, k)), None),
    }


def _parameters(member):
    """Each is [name, kind, default]. An attribute has none."""
    if not inspect.isfunction(member):
        return None
    return [
        [one.name, one.kind.name, None if one.default is one.empty else repr(one.default)]
        for one in inspect.signature(member).parameters.values()
    ]


class _Caught(BaseException):
    pass


def commands():
    """The arguments of each command, from the parser that `saltgate` would use."""

    def catch(parser, *_, **__):
        raise _Caught(parser)

    found = {}
    for tool in ([], ["serve"], ["demo"], ["admin"]):
        with mock.patch.object(argparse.ArgumentParser, "parse_known_args", catch):
            try:
                cli.main([*tool, "--help"])
            except _Caught as caught:
                found |= _arguments(" ".join(["saltgate", *tool]), caught.args[0])
    return found


def _arguments(command, parser):
    found = {command: {"options": {}, "positionals": []}}
    for action in parser._actions:
        if action.nargs == argparse.PARSER:
            for name, inner in action.choices.items():
                found |= _arguments(f"{command} {name}", inner)
            continue
        takes = {"nargs": action.nargs, "required": action.required}
        takes["choices"] = action.choices and list(action.choices)
        found[command]["options"] |= dict.fromkeys(action.option_strings, takes)
        found[command]["positionals"] += [] if action.option_strings else [takes]
    return found


def stack_template():
    loaded = template.load()
    document = loaded.document
    return {
        "parameters": {
            name: {key: value for key, value in spec.items() if not key.endswith("Description")}
            for name, spec in document["Parameters"].items()
        },
        "outputs": {name: spec.get("Export") for name, spec in document["Outputs"].items()},
        "resources": {
            name: {key: properties.get(key) for key in ("KeySchema", "TableName", "Name")}
            for kind in KEPT_RESOURCES
            for name, properties in loaded.resources(kind).items()
        },
        "routes": sorted(" ".join(route) for route in loaded.routes()),
    }
