"""Records a release in a new folder. Run it on that release's code:

    .venv/bin/python -m tests.release.record 0.3.0

First give each new route a story in stories.py, and each new setting a line in every-key.toml.
Never record again to make a failing test pass: people's programs rely on what the files hold.
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from tests.release import stored, surface
from tests.release.recordings import FOLDER
from tests.release.stories import STORIES
from tests.support.clock import FakeClock
from tests.support.tools import run

SECRET = {"root": "ThisRootIsATestKeyAndProtectsNothing".ljust(64, "0")}


def lines(content):
    """A line for each entry of each part, so that a failure's entry is easy to find."""

    def text(value):
        return json.dumps(value, ensure_ascii=False)

    def part(value):
        if isinstance(value, list):
            return "[\n" + ",\n".join(f"  {text(item)}" for item in value) + "]"
        return "{\n" + ",\n".join(f"  {text(k)}: {text(v)}" for k, v in value.items()) + "}"

    parts = ",\n".join(f"{text(key)}: {part(value)}" for key, value in content.items())
    return f"{{\n{parts}\n}}\n"


def record(release, scratch):
    release.mkdir()  # It fails for a release that is recorded.
    for name in ("every-key.toml", "logo.svg"):
        shutil.copy(FOLDER / name, release)
    clock = FakeClock()
    recordings = {
        "routes": {
            name: [surface.exchange(one) for one in play(scratch / name)]
            for name, play in STORIES.items()
        },
        "python": surface.python_api(),
        "commands": surface.commands(),
        "template": surface.stack_template(),
        "known": stored.make(release, scratch / "stored", clock),
        "settings": surface.settings(scratch / "stored", clock),
    }
    for name, content in recordings.items():
        (release / f"{name}.json").write_text(lines(content), encoding="utf-8")
    (release / "calls.ts").write_text(run("node", FOLDER / "record-javascript.mjs", release.name))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        record(FOLDER / sys.argv[1], Path(folder))
