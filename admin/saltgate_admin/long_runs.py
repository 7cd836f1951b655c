"""A command that may be ended halfway: it tidies up, and the audit log shows that it began."""

import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager

from saltgate_auth.errors import Outage

from .target import AuditLog, Target

# Each ends a process at once unless it is handled. Windows has only some of them.
_ENDING = ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK", "SIGALRM", "SIGXCPU", "SIGUSR1", "SIGUSR2")


@contextmanager
def audited(
    target: Target, event: str, totals: Mapping[str, int], **about: object
) -> Iterator[None]:
    """One line now, as nothing can be logged after `kill -9`, and one with the final `totals`."""
    log, rc = AuditLog(target), Outage.rc
    with _ending_in_order():
        log.record(f"{event}Started", None, 0, **about)
        try:
            yield
            rc = 0
        finally:
            log.record(event, None, rc, **about, **totals)


@contextmanager
def _ending_in_order() -> Iterator[None]:
    """A signal unwinds the stack as Ctrl-C does, and gives the shell's usual exit code."""
    known = [getattr(signal, name) for name in _ENDING if hasattr(signal, name)]
    # One that is ignored, as under nohup, stays so.
    numbers = [number for number in known if signal.getsignal(number) is signal.SIG_DFL]

    def end(number: int, _: object) -> None:
        for other in numbers:  # A terminal that closes sends two.
            signal.signal(other, signal.SIG_IGN)
        raise SystemExit(128 + number)

    with ExitStack() as restore:
        for number in numbers if threading.current_thread() is threading.main_thread() else ():
            restore.callback(signal.signal, number, signal.signal(number, end))
        yield
