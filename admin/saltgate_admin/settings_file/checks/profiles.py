"""The names of an app's own fields and claims."""

import re

from saltgate_auth.profiles.claims import RESERVED
from saltgate_auth.profiles.fields import STANDARD

from ..place import Mistake


def own_field(name: str) -> str:
    if standard := next((one for one, claim in STANDARD.items() if name in (one, claim)), None):
        raise Mistake(f"every profile has the field {standard} already.")
    return name


def claim(name: str) -> str:
    if not re.fullmatch(r"[A-Za-z][\w.:/-]{0,127}", name, re.ASCII):
        raise Mistake("a claim's name is up to 128 ASCII letters, digits and _ . : / -")
    if name in RESERVED:
        raise Mistake("is a registered claim, or one that the service sets. Choose another name.")
    return name
