"""The settings file: TOML in, the apps' stored form out, or else every mistake in it."""

from collections.abc import Mapping
from pathlib import Path

from saltgate_auth.crypto.keys import Keys
from saltgate_auth.settings.apps import App, File

from ..errors import BadRequest, BadSettings
from . import document, reading
from .place import Place


def parse(
    text: str | bytes,
    folder: Path | str,
    environ: Mapping[str, str],
    present: Mapping[str, App],
    keys: Keys,
) -> dict[str, App]:
    """`present` are the stack's apps now, whose schemes and secrets the file may leave alone."""
    top = Place(Path(folder), environ, keys, [], document.load(text), File(apps=dict(present)))
    found: File = reading.table(File, top)
    if top.mistakes:
        raise BadSettings(top.mistakes)
    return found.apps


def read(
    path: Path, environ: Mapping[str, str], present: Mapping[str, App], keys: Keys
) -> dict[str, App]:
    try:
        with path.open("rb") as file:
            content = file.read(document.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise BadRequest(f"{path} cannot be read ({error.strerror}).") from None
    return parse(content, path.parent, environ, present, keys)
