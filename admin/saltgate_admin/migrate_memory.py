"""The parameter MigrateMemory. A new AWS account may refuse over 512 MB, so few stacks ask.

Its value is None for a stack without the parameter, whose /migrate has a whole CPU.
"""

from collections.abc import Iterator, Mapping

from saltgate_auth.settings.apps import App

WHOLE_CPU = "1769"
RAISED = (
    f"/migrate gets {WHOLE_CPU} MB, to check old password hashes. If your AWS account allows only "
    '512, ask AWS Support for more, or deploy with PARAMETERS="MigrateMemory=512".'
)


def for_deployment(present: str | None, apps: Mapping[str, App] | None) -> str:
    """`apps` is None if the settings cannot be read. The memory then stays as it is."""
    present = WHOLE_CPU if present is None else present
    if apps is None or present not in ("", WHOLE_CPU):  # Any other value is the operator's own.
        return present
    return WHOLE_CPU if any(app.migration for app in apps.values()) else ""


def warnings(present: str | None, apps: Mapping[str, App]) -> Iterator[str]:
    if present == "" and for_deployment(present, apps):
        yield (
            "An app has migration = true, but /migrate has only 512 MB, so it checks old hashes "
            f"slowly. Run `make deploy`, or set the parameter MigrateMemory={WHOLE_CPU}."
        )
