"""A settings file that is too deep, and output that has no room."""

import os
import subprocess
import sys
import time

import pytest

from saltgate_admin.errors import BadRequest
from saltgate_admin.settings_file import document

TOO_DEEP = {
    "a key": "a." * 40_000 + "a = 1",
    "a key just past the limit": "a." * 16 + "a = 1",
    "quoted parts": "\"a,\" . '=' . " * 20_000 + "a = 1",
    "a table": "[" + "a." * 40_000 + "a]",
    "a key in a table": "a = {b = '#', " + "a." * 40_000 + "a = 1}",
    "a key after long text": 'a = {b = """x"""", ' + "a." * 40_000 + "a = 1}",
    "lists": "a = " + "[" * 17 + "]" * 17,
    "tables": "a = " + "{a = " * 100_000,
}


@pytest.mark.parametrize("what", TOO_DEEP)
def test_settings_that_are_too_deep_are_refused_within_a_second(what):
    start = time.process_time()
    with pytest.raises(BadRequest, match="Line 3 of the settings is too deep"):
        document.load(f"x = '''\n'''\n{TOO_DEEP[what]}")
    assert time.process_time() - start < 1


def test_dots_and_brackets_in_text_are_no_depth():
    noise = ".[{" * 20
    values = [f'"\\"{noise}"', f"'{noise}'", f'"""\n"{noise}"""', "[" + "1.5, " * 20 + "]"]
    lines = [f"{'a.' * 15}k{number} = {value} # {noise}" for number, value in enumerate(values)]
    assert list(document.load("\n".join(lines))) == ["a"]


SCRIPT = """
import sys
from saltgate_admin import cli
from saltgate_admin.errors import BadRequest

def run():
    if sys.argv[1] == "an error":
        raise BadRequest("This is for standard output too.")
    print("a result", flush=True)

sys.exit(cli.reporting_errors(run, as_json=True))
"""


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs Linux's full device")
@pytest.mark.parametrize("what", ["a result", "an error"])
def test_output_to_a_full_disk_gets_its_cause(what):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-c", SCRIPT, what]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    (line,) = done.stderr.splitlines()
    assert (done.returncode, "No space left on device" in line) == (1, True)
