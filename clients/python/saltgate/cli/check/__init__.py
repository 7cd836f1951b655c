"""`saltgate check`: walk a throw-away account through a service, and say what works."""

from argparse import Namespace
from contextlib import closing, suppress

from ..prompts import Prompts
from .account import Walk
from .report import Report, Stop
from .service import check_service


def run(options: Namespace, as_json: bool) -> int:
    report = Report(as_json)
    with suppress(Stop):
        info = check_service(report, options.url, options.app, options.origin)
        with closing(Walk(report, options, info, Prompts(options.password_stdin))) as walk:
            walk.run()
    return report.finish()
