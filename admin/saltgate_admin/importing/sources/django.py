"""Django's `dumpdata`, in which users stand among other models."""

import base64
import re
from collections.abc import Iterable
from contextlib import suppress

from ...errors import BadRequest
from .. import hash_parts
from ..cells import Cells, Record
from ..problems import BadRow, BrokenOff, NotAUser
from . import details
from .person import Context, OldLink, Person, Source
from .related import Related

_FACTOR = re.compile(r"otp|mfa|2fa|two_?factor|webauthn|u2f|yubikey|phonedevice|authenticator")
_TOTP_DEFAULTS = {"step": 30, "digits": 6, "t0": 0}
# django-simple-history and django-pghistory copy a user's fields into a model of their own.
_HISTORY = ("history_date", "history_type", "pgh_label")
# django-allauth's.
_LINK, _ADDRESS = "socialaccount.socialaccount", "account.emailaddress"


def _fields(cells: Cells) -> Cells:
    fields = cells.raw("fields")
    return cells.beside(fields if isinstance(fields, dict) else {}, is_record=True)


def _is_user(cells: Cells) -> bool:
    # A project may have a user model of its own, and every one has these two.
    fields = _fields(cells)
    return ("password" in fields and "last_login" in fields) or _model(cells) == "auth.user"


def _is_history(cells: Cells) -> bool:
    return ".historical" in _model(cells) or any(name in _fields(cells) for name in _HISTORY)


def _model(cells: Cells) -> str:
    return str(cells.raw("model")).lower()[:100]


def _read(cells: Cells, context: Context) -> Person | None:
    if not _is_user(cells):
        return None
    if _is_history(cells):
        raise NotAUser("it is a row of a user's history")
    fields = _fields(cells)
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
        person.old_hash, person.hash = hash_parts.by_recipe("md5(password)", person.hash, b""), ""
    for reference in _references(person):
        for secret in context.factors.get(reference, ()):
            person.add_factor(secret, cells.notes, other="second factor")
    addresses = _related(_ADDRESS, cells, person, context)
    addresses.sort(key=lambda one: not one.flag("primary"))
    person.verified = [one.text("email") for one in addresses if one.flag("verified")]
    return person


def _read_details(cells: Cells, person: Person, context: Context) -> None:
    for one in _related(_LINK, cells, person, context):
        extra = details.nested(one, "extra_data")
        claims = cells.beside(extra if isinstance(extra, dict) else {}, is_record=False)
        union_id = claims.text("unionid") if one.text("provider") == "weixin" else ""
        provider, user = one.text("provider"), union_id or one.text("uid")
        link = OldLink(provider, user, claims.text("email"), is_union_id=bool(union_id))
        person.links.append(link)


def _references(person: Person) -> Iterable[str]:
    """By its primary key, or by its natural one."""
    return dict.fromkeys((person.id, str([person.username]), str([person.email])))


def _related(model: str, cells: Cells, person: Person, context: Context) -> list[Cells]:
    related = context.related
    found = (related.of(model, one) for one in _references(person)) if related else ()
    return [cells.beside(record, is_record=False) for records in found for record in records]


def _prepare(records: Iterable[Record], context: Context) -> None:
    """Find the one user model, and the factors, links and addresses in models of their own."""
    models = set()
    for place, cells in records:
        if isinstance(cells, BrokenOff):
            raise BadRequest(
                f"The dump is broken or cut off at {place}, and may lack its users' second "
                "factors. Dump it again."
            )
        if isinstance(cells, BadRow) or _is_history(cells):
            continue
        if _is_user(cells):
            models.add(_model(cells))
        elif _model(cells) in (_LINK, _ADDRESS):
            fields, context.related = _fields(cells), context.related or Related()
            context.related.add(_model(cells), str(fields.raw("user")), dict(fields.as_written))
        elif _is_factor(cells):
            fields = _fields(cells)
            context.factors.setdefault(str(fields.raw("user")), []).append(_totp_secret(fields))
    if len(models) > 1:
        raise BadRequest(
            f"The dump has more than one user model: {', '.join(sorted(models)[:5])}. Their ids "
            "may collide, so dump again with --exclude for all but your AUTH_USER_MODEL."
        )


def _is_factor(cells: Cells) -> bool:
    """Every device of django-otp has `confirmed`, whatever its app is called."""
    model, fields = _model(cells), _fields(cells)
    is_device = _FACTOR.search(model) or ("device" in model and "confirmed" in fields)
    is_off = fields.raw("confirmed") is False or fields.raw("is_active") is False
    return bool(is_device) and "user" in fields and not is_off and "static" not in model


def _totp_secret(fields: Cells) -> str:
    if all(fields.raw(name) == usual for name, usual in _TOTP_DEFAULTS.items()):
        with suppress(ValueError, BadRow):
            return base64.b32encode(bytes.fromhex(fields.text("key"))).decode()
    return ""


def _recognises(cells: Cells) -> bool:
    return "model" in cells and isinstance(cells.raw("fields"), dict)


SOURCE = Source(
    "Django", _recognises, _read, prepare=_prepare, view=_fields, read_details=_read_details
)
