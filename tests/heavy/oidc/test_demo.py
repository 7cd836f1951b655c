"""The demo's OpenID Connect scene, and the command that it ends with."""

import subprocess
import sys

from tests.heavy.oidc.provider import direct


def test_a_stock_library_logs_in_and_the_suggested_command_runs(tmp_path):
    def run(command, **how):
        environ = direct(PATH="/usr/bin:/bin")
        return subprocess.run(
            command, env=environ, cwd=tmp_path, capture_output=True, text=True, check=True, **how
        )

    demo = run([sys.executable, "-m", "saltgate", "demo"])
    assert "Authlib accepts the ID token" in demo.stdout
    assert demo.stderr == ""
    assert "--port" in run(f"{demo.stdout.splitlines()[-1]} --help", shell=True).stdout
