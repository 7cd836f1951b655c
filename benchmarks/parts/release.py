"""A password login's CPU and cold start, beside the last release's, in an app with no settings."""

from contextlib import ExitStack
from functools import partial

from benchmarks.figures import Findings, Target, series_in_turns, table
from benchmarks.parts.cold import first_reply
from benchmarks.parts.login import OURS_A_ROUND, mean_cpu
from benchmarks.rig import requests
from benchmarks.rig.bench import Rig

VERSION, COMMIT = "0.2.0", "4cb7983"
ROUNDS = 40


def run(rig: Rig) -> Findings:
    stack = rig.new_stack("[apps.demo]")
    event = partial(requests.login, requests.new_device(stack, "Ed25519"))
    builds = {"then": rig.build_of(COMMIT), "now": rig.build}
    starts = {name: partial(rig.function, "login", stack, build=it) for name, it in builds.items()}
    with ExitStack() as opened:
        warm = {name: opened.enter_context(start()) for name, start in starts.items()}
        cpu = {name: partial(mean_cpu, it, event, OURS_A_ROUND) for name, it in warm.items()}
        found = {"CPU": series_in_turns(rig.sized(ROUNDS), cpu)}
    cold = {name: partial(first_reply, start, event) for name, start in starts.items()}
    found["cold start"] = series_in_turns(rig.sized(ROUNDS), cold)

    ratios = {what: both["now"] / both["then"] for what, both in found.items()}
    text = table(
        ["a password login", VERSION, "now", "ratio"],
        *(
            [what, both["then"].show(" ms"), both["now"].show(" ms"), ratios[what].show("×")]
            for what, both in found.items()
        ),
    )
    return Findings(
        text,
        [
            Target(f"A login's {what}, to {VERSION}", it, "×", 1.05, 1.0)
            for what, it in ratios.items()
        ],
    )
