"""What the other functions pay for moving in."""

import subprocess
import sys
from pathlib import Path

# As in the built layer, where only /migrate can find them.
SCRIPT = """
import pathlib, runpy, sys
sys.modules["bcrypt"] = sys.modules["passlib"] = None
import saltgate_auth.migration.offer
for path in pathlib.Path("functions").glob("*/app.py"):
    try:
        runpy.run_path(str(path))
    except ImportError:
        print(path.parent.name)
"""


def test_no_other_function_loads_the_hash_libraries():
    root = Path(__file__).parents[3]
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=root, capture_output=True, text=True)
    assert done.stdout.split() == ["migrate"], done.stderr
