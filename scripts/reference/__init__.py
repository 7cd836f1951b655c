"""The pages of docs/reference, from the code that they describe."""

from saltgate_local.template import ROOT

from . import clients, commands, routes, settings

FOLDER = ROOT / "docs/reference"
_NOTICE = "<!-- Do not edit: `make reference` writes this page. -->"


def pages() -> dict[str, str]:
    return {
        f"{part.__name__.rpartition('.')[2]}.md": "\n\n".join([_NOTICE, *part.page()]) + "\n"
        for part in (clients, commands, routes, settings)
    }
