"""What each route is asked and must then do: a file for each feature, found by being here.

CONTRIBUTING.md says which tests play these, and how to add one.
"""

import importlib
import pkgutil

from saltgate_local import template
from tests.support.scenario import SCENARIOS, TASKS

__all__ = ["FUNCTIONS", "SCENARIOS", "TASKS", "of"]

FUNCTIONS = list(template.load().functions())

for module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{module.name}")


def of(name):
    """The scenarios of a function or of a route, with a usual one first."""
    found = [one for one in SCENARIOS.values() if name in (one.function, one.route)]
    return sorted(found, key=lambda one: (not one.usual, not one.faults, one.route))
