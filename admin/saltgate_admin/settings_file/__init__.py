"""The settings file: TOML in, the apps' stored form out, or else every mistake in it."""

from collections.abc import Mapping
from pathlib import Path

from saltgate_auth.crypto.keys import Keys
from saltgate_auth.settings.apps import App

from ..errors import BadRequest, BadSettings
from . import apps, document
from .sources import Sources
from .table import Table


def parse(
    text: str | bytes,
    folder: Path | str,
    environ: Mapping[str, str],
    present: Mapping[str, App],
    keys: Keys,
) -> dict[str, App]:
    """Logos are read from `folder`, and secrets from `environ`.

    `present` are the stack's apps now, whose schemes and secrets the file may leave as they are.
    """
    mistakes: list[str] = []
    top = Table("", document.load(text), mistakes)
    found = apps.read_all(top, Sources(Path(folder), environ, keys), present)
    if mistakes:
        raise BadSettings(mistakes)
    return found


def read(
    path: Path, environ: Mapping[str, str], present: Mapping[str, App], keys: Keys
) -> dict[str, App]:
    try:
        with path.open("rb") as file:
            content = file.read(document.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadRequest(f"{path} cannot be read ({error.strerror}).") from None
    return parse(content, path.parent, environ, present, keys)
