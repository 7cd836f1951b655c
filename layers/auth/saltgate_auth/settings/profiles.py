from typing import Annotated, Literal

from .messages import Language
from .schema import Setting, Table

FieldType = Literal["text", "boolean", "choice"]

_ID, _FORM = r"[A-Za-z][A-Za-z0-9_-]{0,63}", "up to 64 ASCII letters, digits, _ and -"
FieldId = Annotated[str, Setting("field", pattern=_ID, form=_FORM, check="profiles.own_field")]
FieldIds = list[Annotated[str, Setting("field", pattern=_ID, form=_FORM)]]

_PATH, _PATH_FORM = r"metadata(\.[\w:@/-]{1,64}){1,8}", "a place in the metadata, as metadata.plan"
Claims = dict[
    Annotated[str, Setting("claim", check="profiles.claim")],
    Annotated[str, Setting("Where its value is.", pattern=_PATH, form=_PATH_FORM)],
]


class Field(Table, kw_only=True):
    """A field of the profile that is the app's own."""

    type: Annotated[FieldType, Setting("What it holds.", shown=True)] = "text"
    label: Annotated[str | None, Setting("What users see, if not its name.")] = None
    labels: dict[Language, Annotated[str, Setting("The label in that language.")]] = {}
    choices: Annotated[
        list[Annotated[str, Setting("choice")]], Setting("For the type choice.", most=300)
    ] = []
