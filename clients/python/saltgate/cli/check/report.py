"""The steps of a check, printed as they happen."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from ...errors import SaltgateError
from .. import output

LOGIN = "Log in"
_LOG = "Look in the functions' log group for the cause."
# By rc: what to look at, whichever step met it.
_ADVICE = {
    20001: "The functions cannot use the tables or the key secret: run `saltgate admin keys`. "
    + _LOG,
    20003: _LOG,
    30002: "Set this machine's clock.",
    30004: "Wait and try again. AddressLimit and CodeResendSeconds set the limits.",
    30005: "Look at the parameter PublicUrl: it must be the URL that clients call.",
    50003: "Name the app with --app. The apps are in saltgate.toml and in the parameter Apps.",
}


class Stop(Exception):
    """A step failed that the later ones need."""


class Skip(Exception):
    """A step cannot be tried. The text says why."""


@dataclass
class Step:
    name: str
    status: str = "ok"
    detail: str = ""
    advice: str = ""


class Report:
    def __init__(self, as_json: bool) -> None:
        self._as_json = as_json
        self._steps: list[Step] = []

    @contextmanager
    def step(self, name: str, advice: str = _LOG, *, needed: bool = False) -> Iterator[Step]:
        """Run a block as a step. `advice` is for a failure whose rc has none of its own."""
        step = Step(name)
        try:
            yield step
        except Skip as reason:
            step.status, step.detail = "skipped", str(reason)
        except SaltgateError as error:
            step.status, step.detail = "failed", str(error)
            step.advice = step.advice or _ADVICE.get(error.rc or 0, advice)
        else:
            step.advice = ""
        self._steps.append(step)
        status = "FAILED" if step.status == "failed" else step.status
        self._print(f"{status:8}{name}{': ' if step.detail else ''}{step.detail}")
        if step.advice:
            self._print(f"{'':8}{step.advice}")
        if needed and step.status != "ok":
            raise Stop

    def finish(self) -> int:
        statuses = [step.status for step in self._steps]
        failed, skipped = statuses.count("failed"), statuses.count("skipped")
        summary = f"{statuses.count('ok')} ok, {failed} failed, {skipped} skipped."
        login_checked = any(step.name == LOGIN and step.status != "skipped" for step in self._steps)
        if not login_checked:
            summary += " The login was not checked."
        steps = [output.fields_of(step) for step in self._steps]
        data = {"ok": not failed, "loginChecked": login_checked, "steps": steps}
        output.show(output.Result([summary], data), self._as_json)
        return 1 if failed else 0

    def _print(self, line: str) -> None:
        if not self._as_json:
            output.show(output.Result([line]), as_json=False)
