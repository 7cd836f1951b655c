"""Each built function's peak memory, beside the bare function's."""

from contextlib import ExitStack

from benchmarks.figures import Findings, Series, Target, table
from benchmarks.rig import requests
from benchmarks.rig.bench import Rig
from benchmarks.rig.process import Process
from tests.support import samples

WARM_REQUESTS = 500


def run(rig: Rig) -> Findings:
    stack = rig.new_stack()
    device = requests.new_device(stack, "ES256")
    with ExitStack() as opened:
        bare = opened.enter_context(rig.bare_function(stack))
        running: dict[str, Process] = {}

        def invoke(name: str, event: requests.Event) -> object:
            if name not in running:
                running[name] = opened.enter_context(rig.function(name, stack))
            return running[name].invoke(event).result

        # Two whole lives, so that each function succeeds, and loads what each channel needs.
        for contact in ("joy@example.com", "+447911123456"):
            tour = samples.Tour(invoke, stack.outbox, contact)
            tour.take(contact)
        for _ in range(rig.sized(WARM_REQUESTS)):
            requests.succeed(bare, requests.get_item(device))
            requests.succeed(running["login"], requests.login(device))
            requests.succeed(running["authorizer"], requests.check(device))
        floor, peaks = bare.peak_mb(), {name: one.peak_mb() for name, one in running.items()}

    largest = max(peaks, key=peaks.__getitem__)
    shown = {name: peaks[name] for name in ("login", "authorizer")}
    shown[f"the largest of {len(peaks)}: {largest}"] = peaks[largest]
    text = table(
        ["function", "peak resident memory", "to the bare function"],
        ["bare function", f"{floor:.0f} MB", ""],
        *([name, f"{peak:.0f} MB", f"{peak / floor:.2f}×"] for name, peak in shown.items()),
    )
    measure = "Peak memory of the largest function"
    return Findings(text, [Target(measure, Series([peaks[largest]]), " MB", 128, None)])
