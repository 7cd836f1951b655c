"""A backend's CPU for checking a JWT: `Verifier` beside PyJWT."""

import time
from collections.abc import Callable
from functools import partial
from unittest import mock

import httpx
import jwt

from benchmarks.figures import Findings, Target, series_in_turns, table
from benchmarks.rig.bench import Rig
from benchmarks.rig.process import Failed
from saltgate import Client, MemoryStorage, Verifier
from saltgate_local import server
from saltgate_local.stack import Stack

ROUNDS, A_ROUND = 30, 300


def run(rig: Rig) -> Findings:
    with Stack() as stack, server.running(stack) as url:
        with Client(url, "demo", storage=MemoryStorage()) as client:
            client.register("joy", "tiny owls read maps")
            user_id = client.login("joy", "tiny owls read maps").user_id
            token = client.jwt()
        keys = httpx.get(f"{url}/.well-known/jwks.json", trust_env=False).json()["keys"]
        key, verifier = jwt.PyJWK(keys[0]).key, Verifier(url, "demo")
        headers = {"Authorization": f"Bearer {token}"}
        checks: dict[str, Callable[[], str]] = {
            "PyJWT": lambda: jwt.decode(token, key, ["RS256"], audience="demo", issuer=url)["sub"],
            "Verifier": lambda: verifier.check("GET", "https://app.example/", headers).user_id,
        }
        if {check() for check in checks.values()} != {user_id}:
            raise Failed("The two do not agree on who is calling.")

        called: list[object] = []
        with verifier, mock.patch.object(stack, "invoke", lambda *call: called.append(call)):
            cpu = series_in_turns(
                rig.sized(ROUNDS), {name: partial(_cpu_us, one) for name, one in checks.items()}
            )
    if called:
        raise Failed("Verifier called the service, though it had the keys.")
    ratio = cpu["Verifier"] / cpu["PyJWT"]
    text = table(
        ["checking a JWT", "CPU", "to PyJWT", "calls to the service"],
        [f"PyJWT {jwt.__version__}", cpu["PyJWT"].show(" µs"), "", ""],
        ["`Verifier`", cpu["Verifier"].show(" µs"), ratio.show("×"), str(len(called))],
    )
    return Findings(text, [Target("Verifier's CPU for a JWT, to PyJWT", ratio, "×", 1.5, None)])


def _cpu_us(check: Callable[[], str]) -> float:
    started = time.thread_time()
    for _ in range(A_ROUND):
        check()
    return (time.thread_time() - started) / A_ROUND * 1e6
