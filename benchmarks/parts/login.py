"""Server CPU for one login, beside fastapi-users and Django."""

import statistics
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial

from benchmarks.figures import Bars, Findings, Series, Target, series_in_turns, table
from benchmarks.rig import requests
from benchmarks.rig.bench import Rig, peer_packages, versions
from benchmarks.rig.process import Failed, Process
from benchmarks.rig.requests import Event

ROUNDS, OURS_A_ROUND, THEIRS_A_ROUND = 30, 50, 2
PEERS = {"fastapi-users": "fastapi_users", "Django": "django"}
FORM = {"username": "joy@example.com", "password": "correct horse battery"}


def run(rig: Rig) -> Findings:
    stack = rig.new_stack()
    phone, browser = (requests.new_device(stack, alg) for alg in ("Ed25519", "ES256"))
    with ExitStack() as opened:
        login, salt = (opened.enter_context(rig.function(f, stack)) for f in ("login", "get_salt"))
        subjects = {
            "Ed25519": partial(mean_cpu, login, partial(requests.login, phone), OURS_A_ROUND),
            "P-256": partial(mean_cpu, login, partial(requests.login, browser), OURS_A_ROUND),
            "salt": partial(mean_cpu, salt, partial(requests.get_salt, phone), OURS_A_ROUND),
        }
        labels = {}
        for name, package in PEERS.items():
            peer = opened.enter_context(rig.peer(f"with_{package}"))
            hashing = peer.invoke({**FORM, "register": True}).result["hash"]
            if peer.invoke({**FORM, "password": "wrong"}).result["loggedIn"]:
                raise Failed(f"{name} is set up so that it takes a wrong password.")
            labels[name] = f"{name} {versions(peer_packages())[package]}, `{hashing}`"
            subjects[name] = partial(mean_cpu, peer, FORM.copy, THEIRS_A_ROUND)
        cpu = series_in_turns(rig.sized(ROUNDS), subjects)

    faster = min((cpu[name] for name in PEERS), key=lambda series: series.median)
    ours = {
        "saltgate, Ed25519 device key (the Python client)": cpu["Ed25519"],
        "saltgate, P-256 device key (the JavaScript client)": cpu["P-256"],
        "saltgate, a device's first login: `/getSalt` too": cpu["Ed25519"] + cpu["salt"],
    }
    text = table(
        ["login", "server CPU", "less than the faster peer"],
        *([labels[name], cpu[name].show(" ms"), ""] for name in PEERS),
        *([name, ms.show(" ms"), (faster / ms).show("×")] for name, ms in ours.items()),
    )
    measure = "Login CPU, times less than the faster peer"
    bars: dict[str, Series] = {name: cpu[name] for name in PEERS} | {"saltgate": cpu["Ed25519"]}
    return Findings(
        text,
        [Target(measure, faster / cpu["Ed25519"], "×", 35, 50, more_is_better=True)],
        [Bars("Server CPU for a login", " ms", bars, ["saltgate"])],
    )


def mean_cpu(process: Process, event: Callable[[], Event], count: int) -> float:
    """The mean, so that the garbage collector's occasional work is counted."""
    events = [event() for _ in range(count)]
    return statistics.fmean(requests.succeed(process, one).cpu_ms for one in events)
