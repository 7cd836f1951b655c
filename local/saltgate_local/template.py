"""Reads template.yaml, the one list of routes, tables, parameters and variables."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from saltgate_local.errors import SetupError

_HERE = Path(__file__).resolve().parent
# A wheel carries the template and the functions with it; a checkout has them at its root.
ROOT = _HERE / "bundle" if (_HERE / "bundle").is_dir() else _HERE.parents[1]


@dataclass(frozen=True)
class Template:
    """A SAM template, with its short tags (!Ref) in their long form ({"Ref": ...})."""

    document: dict[str, Any]
    folder: Path

    def resources(self, kind: str) -> dict[str, dict[str, Any]]:
        """The properties of each resource of one type, by logical id."""
        return {
            name: resource.get("Properties", {})
            for name, resource in self.document["Resources"].items()
            if resource["Type"] == kind
        }

    def functions(self) -> dict[str, Path]:
        """The folder of each function's code, by the folder's name."""
        functions = self.resources("AWS::Serverless::Function").values()
        folders = (self.folder / function["CodeUri"] for function in functions)
        return {folder.name: folder for folder in folders}

    def routes(self) -> dict[tuple[str, str], str]:
        """The name of the function's folder for each method and path."""
        return {
            (event["Properties"]["Method"], event["Properties"]["Path"]): Path(spec["CodeUri"]).name
            for spec in self.resources("AWS::Serverless::Function").values()
            for event in spec.get("Events", {}).values()
            if event["Type"] == "HttpApi"
        }

    def parameters(self, given: Mapping[str, object]) -> dict[str, str]:
        """Every parameter's value, checked."""
        declared = self.document["Parameters"].items()
        return self.checked({name: spec.get("Default", "") for name, spec in declared} | {**given})

    def checked(self, given: Mapping[str, object]) -> dict[str, str]:
        """These values, if CloudFormation would take them."""
        declared = self.document["Parameters"]
        for name in given.keys() - declared.keys():
            close = difflib.get_close_matches(name, declared, n=1)
            hint = f"Did you mean {close[0]}?" if close else f"It has {', '.join(declared)}."
            raise SetupError(f"The template has no parameter {name!r}. {hint}")
        return {name: _checked(name, declared[name], str(value)) for name, value in given.items()}

    def variables(self, refs: Mapping[str, Any]) -> dict[str, str]:
        """The environment that every function gets."""
        variables = self.document["Globals"]["Function"]["Environment"]["Variables"]
        return {name: str(value) for name, value in self.resolve(variables, refs).items()}

    def resolve(self, node: Any, refs: Mapping[str, Any]) -> Any:
        """`node` with its intrinsic functions worked out; AWS::NoValue drops a key."""
        match node:
            case {"Ref": "AWS::NoValue"}:
                return None
            case {"Ref": name}:
                return refs[name]
            case {"Fn::If": [condition, then, otherwise]}:
                holds = self.resolve(self.document["Conditions"][condition], refs)
                return self.resolve(then if holds else otherwise, refs)
            case {"Condition": str(name)}:
                return self.resolve(self.document["Conditions"][name], refs)
            case {"Fn::Or": conditions}:
                return any(self.resolve(conditions, refs))
            case {"Fn::Sub": str(text)}:
                return re.sub(r"\$\{([\w:]+)\}", lambda found: refs[found[1]], text)
            case {"Fn::Not": [condition]}:
                return not self.resolve(condition, refs)
            case {"Fn::Equals": [left, right]}:
                return self.resolve(left, refs) == self.resolve(right, refs)
            case {"Fn::Join": [separator, parts]}:
                return separator.join(self.resolve(parts, refs))
            case {"Fn::Split": [separator, text]}:
                return self.resolve(text, refs).split(separator)
            case dict():
                for key in node:
                    if key.startswith("Fn::"):
                        raise NotImplementedError(f"The local runner cannot work out {key}.")
                values = {key: self.resolve(value, refs) for key, value in node.items()}
                return {key: value for key, value in values.items() if value is not None}
            case list():
                return [self.resolve(item, refs) for item in node]
        return node


@cache
def load(path: Path = ROOT / "template.yaml") -> Template:
    # The C loader is ten times faster, but not every build of PyYAML has it.
    loader: Any = type("Loader", (getattr(yaml, "CSafeLoader", yaml.SafeLoader),), {})
    loader.add_multi_constructor("!", _long_form)
    return Template(yaml.load(path.read_bytes(), loader), path.parent)  # noqa: S506 (a safe loader)


def _long_form(loader: Any, tag: str, node: yaml.Node) -> dict[str, Any]:
    name = tag if tag in ("Ref", "Condition") else f"Fn::{tag}"
    if isinstance(node, yaml.ScalarNode):
        return {name: loader.construct_scalar(node)}
    if isinstance(node, yaml.SequenceNode):
        return {name: loader.construct_sequence(node, deep=True)}
    return {name: loader.construct_mapping(node, deep=True)}


def _checked(name: str, spec: dict[str, Any], value: str) -> str:
    if rule := _broken_rule(spec, value):
        raise SetupError(f"The parameter {name} {rule}, not {value!r}.")
    return value


def _broken_rule(spec: dict[str, Any], value: str) -> str | None:
    if "AllowedValues" in spec:
        allowed = [str(choice) for choice in spec["AllowedValues"]]
        return None if value in allowed else f"must be one of {', '.join(allowed)}"
    if spec["Type"] == "Number":
        low, high = spec.get("MinValue", 0), spec.get("MaxValue", 10**12)
        fits = re.fullmatch(r"[0-9]{1,15}", value) and low <= int(value) <= high
        return None if fits else f"must be a whole number from {low} to {high}"
    if len(value) > spec.get("MaxLength", 4096):
        return f"must have at most {spec.get('MaxLength', 4096)} characters"
    if "AllowedPattern" in spec and not re.fullmatch(spec["AllowedPattern"], value, re.ASCII):
        return str(spec["ConstraintDescription"])
    return None
