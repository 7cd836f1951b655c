"""Django's `dumpdata`, in which users stand among other models."""

import base64
import re
from collections.abc import Iterable
from contextlib import suppress

from .. import hash_texts
from ..cells import Cells
from ..problems import BadRow
from .person import Context, Person, Source

_DEVICE = re.compile(r"otp_(?!static)\w+\.\w*device|two_factor\w*\.\w*device|mfa\.authenticator")
_TOTP_DEFAULTS = {"step": 30, "digits": 6, "t0": 0}


def _read(cells: Cells, context: Context) -> Person | None:
    fields = cells.inner("fields")
    # A project may have a user model of its own, and every one has these two.
    is_custom = "password" in fields and "last_login" in fields
    if not (is_custom or cells.text("model").lower() == "auth.user"):
        return None
    person = Person(
        id=cells.name("pk"),
        username=fields.name("username"),
        email=fields.text("email"),
        name_order=("username", "email"),
        hash=fields.text("password"),
        disabled=not fields.flag("is_active", default=True),
        created_at=fields.created("date_joined"),
    )
    if re.fullmatch("[0-9a-f]{32}", person.hash):
        person.old_hash, person.hash = hash_texts.by_recipe("md5(password)", person.hash, b""), ""
    for reference in (person.id, str([person.username]), str([person.email])):
        if reference in context.factors:
            person.second_factor, person.totp_secret = True, context.factors[reference]
    return person


def _find_factors(records: Iterable[Cells], context: Context) -> None:
    """django-otp, django-two-factor-auth and allauth keep them in models of their own."""
    for cells in records:
        if not _DEVICE.fullmatch(str(cells.raw("model"))):
            continue
        fields, secret = cells.inner("fields"), ""
        if fields.raw("confirmed") is False:
            continue
        if all(fields.raw(name) == usual for name, usual in _TOTP_DEFAULTS.items()):
            with suppress(ValueError, BadRow):
                secret = base64.b32encode(bytes.fromhex(fields.text("key"))).decode()
        user = str(fields.raw("user"))
        context.factors[user] = secret or context.factors.get(user, "")


def _recognises(cells: Cells) -> bool:
    return "model" in cells and isinstance(cells.raw("fields"), dict)


SOURCE = Source("Django", _recognises, _read, prepare=_find_factors)
