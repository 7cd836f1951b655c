"""From the start of a process to its first reply, beside the bare function."""

import time
from collections.abc import Callable
from functools import partial

from benchmarks.figures import Bars, Findings, Target, series_in_turns, table
from benchmarks.rig import oidc, requests
from benchmarks.rig.bench import Rig
from benchmarks.rig.process import Process
from benchmarks.rig.requests import Event

ROUNDS = 30
BARE = "bare function"


def run(rig: Rig) -> Findings:
    stack = rig.new_stack()
    bound, bearer = requests.new_device(stack, "Ed25519"), requests.new_device(stack, None)
    login, authorizer, token = (
        partial(rig.function, name, stack) for name in ("login", "authorizer", "token")
    )
    bare = partial(rig.bare_function, stack)
    ours = {
        "login": partial(first_reply, login, partial(requests.login, bound)),
        "the authorizer": partial(first_reply, authorizer, partial(requests.check, bound)),
        "/token": partial(first_reply, token, partial(oidc.token, bound)),
    }
    floor = {BARE: partial(first_reply, bare, partial(requests.get_item, bearer))}
    wall = series_in_turns(rig.sized(ROUNDS), floor | ours)
    ratios = {name: wall[name] / wall[BARE] for name in ours}
    text = table(
        ["cold start", "to the first reply", "to the bare function"],
        [BARE, wall[BARE].show(" ms"), ""],
        *([name, wall[name].show(" ms"), ratio.show("×")] for name, ratio in ratios.items()),
    )
    targets = [
        Target(f"Cold start of {name}, to the bare function", ratios[name], "×", 1.15, 1.0)
        for name in ours
    ]
    return Findings(
        text, targets, [Bars("Cold start, to the first reply", " ms", wall, list(ours))]
    )


def first_reply(start: Callable[[], Process], new_event: Callable[[], Event]) -> float:
    event = new_event()
    started = time.perf_counter()
    with start() as process:
        requests.succeed(process, event)
        return (time.perf_counter() - started) * 1000
