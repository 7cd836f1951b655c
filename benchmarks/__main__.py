"""Measures the built functions beside their peers, and prints the tables as Markdown."""

import argparse
import importlib
import logging
import os
import sys
import time
from pathlib import Path

from benchmarks import chart, report
from benchmarks.figures import Findings
from benchmarks.rig.bench import Rig
from benchmarks.rig.process import Failed
from saltgate_auth import audit
from tests.support import tools

PARTS = ["wait", "login", "cold", "release", "check", "verifier", "calls", "bill", "size"]
PARTS += ["memory", "load", "scale", "managing", "importing"]
CHARTED = {"login", "cold", "check", "bill"}
CHART = tools.TOOLS / "performance.svg"
PAGE = tools.ROOT / "docs/performance.md"
PUBLISHED_CHART = tools.ROOT / "docs/images/performance.svg"


def main() -> None:
    options = _options()
    # This process runs handlers too, to set accounts up. Their lines are not the report.
    audit.logger.setLevel(logging.ERROR)
    os.environ["POWERTOOLS_METRICS_DISABLED"] = "true"

    found: dict[str, Findings] = {}
    with Rig(quick=options.quick, build=options.build) as rig:
        for part in options.parts or PARTS:
            print(f"## {part}\n", flush=True)
            started = time.monotonic()
            found[part] = importlib.import_module(f"benchmarks.parts.{part}").run(rig)
            print(f"{found[part].text}\n\n({time.monotonic() - started:.0f} s)\n", flush=True)

    targets = [target for findings in found.values() for target in findings.targets]
    panels = [panel for findings in found.values() for panel in findings.panels]
    if targets:
        print(f"## summary\n\n{report.summary(targets)}\n")
    print(machine := report.machine())
    if panels:
        # A chart of some parts must not replace the one of all.
        path = PUBLISHED_CHART if options.publish and found.keys() >= CHARTED else CHART
        path.parent.mkdir(exist_ok=True)
        path.write_text(chart.svg(panels))
        print(f"The chart is in {path.relative_to(tools.ROOT)}.")
    if options.publish:
        sections = {part: findings.text for part, findings in found.items()}
        sections |= {"machine": machine}
        PAGE.write_text(report.filled(PAGE.read_text(), sections))


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--quick", action="store_true", help="a tenth of the rounds and accounts")
    parser.add_argument(
        "--build", type=Path, metavar="DIR", help="use this output of `sam build`, not a new one"
    )
    parser.add_argument("--publish", action="store_true", help="rewrite the figures under docs/")
    options = parser.parse_args()
    if unknown := [part for part in options.parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}: choose from {', '.join(PARTS)}")
    if options.publish and (options.quick or options.build):
        parser.error("--publish takes full rounds and a new build: drop --quick and --build")
    if options.build and not (options.build / "template.yaml").is_file():
        parser.error(f"{options.build} is not the output of `sam build`")
    if sys.platform != "linux":
        parser.error("the benchmarks need Linux, as they read /proc")
    return options


if __name__ == "__main__":
    try:
        main()
    except Failed as failure:
        sys.exit(str(failure))
    except KeyboardInterrupt:
        sys.exit(130)
