"""The methods of both clients, from their signatures and doc comments."""

import inspect
import re
from collections.abc import Iterator

from saltgate import Client
from saltgate_local.template import ROOT

from .markdown import table

_HEAD = ["Method", "Result", "Effect"]
_METHOD = re.compile(
    r"^  /\*\*((?:(?!\*/).)*)\*/\n  (?:async \*?)?(?!constructor)(\w+)\((.*?)\): ([^\n]*) \{$",
    re.DOTALL | re.MULTILINE,
)


def page() -> Iterator[str]:
    yield "# The clients' methods"
    yield from ("## Python", "[The Python client](../python-client.md) has the rules.")
    yield table(_HEAD, _python())
    yield from ("## JavaScript", "[The JavaScript client](../javascript-client.md) has the rules.")
    yield table(_HEAD, _javascript("client.ts"))
    yield from ("`Management` has these:", table(_HEAD, _javascript("management/management.ts")))


def _python() -> Iterator[list[str]]:
    for name, method in inspect.getmembers(Client, inspect.isfunction):
        if not name.startswith("_"):
            whole = inspect.signature(method)
            given = [one.replace(annotation=one.empty) for one in whole.parameters.values()][1:]
            result = re.sub(r"\w+\.", "", inspect.formatannotation(whole.return_annotation))
            text = (inspect.getdoc(method) or "").partition("Raises:")[0].replace("Args:", "")
            text = re.sub(r"\s+^    (\w+):", r"<br>`\1`:", text, flags=re.MULTILINE)
            yield [f"`{name}{inspect.Signature(given)}`", f"`{result}`", text]


def _javascript(file: str) -> Iterator[list[str]]:
    source = (ROOT / "clients/js/src" / file).read_text("utf-8")
    for comment, name, given, result in sorted(_METHOD.findall(source), key=lambda one: one[1]):
        text = comment.replace("\n   *", " ").replace("@throws", "Throws")
        yield [f"`{name}({given.strip().rstrip(',')})`", f"`{result}`", text]
