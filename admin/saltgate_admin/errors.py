"""Every way a command can fail. Scripts depend on the names and the exit codes."""

from saltgate.text import printable
from saltgate_auth.errors import ApiError, Outage
from saltgate_auth.errors import BadRequest as BadValue


class AdminError(Exception):
    exit_code = 1


class Declined(AdminError):
    """The operator answered no."""


class DamagedData(AdminError):
    """The secret or an item cannot be read, and trying again will not help."""


class BadRequest(AdminError):
    exit_code = 2


class BadSettings(BadRequest):
    """Each mistake names its key and its cause."""

    _MOST_SHOWN = 20

    def __init__(self, mistakes: list[str]) -> None:
        lines = [f"  {printable(mistake)}" for mistake in mistakes[: self._MOST_SHOWN]]
        if len(mistakes) > len(lines):
            lines.append(f"  and {len(mistakes) - len(lines):,} more.")
        super().__init__(
            "\n".join(["The settings cannot be applied, so nothing was changed:", *lines])
        )


class NoSuchStack(BadRequest):
    """None of that name, or none that has come up."""


class NotPossible(AdminError):
    exit_code = 8


class Unavailable(AdminError):
    exit_code = 10


class NoSuchAccount(AdminError):
    exit_code = 12


class AccessDenied(AdminError):
    """AWS has no credentials to go by, or refuses those that it has."""

    exit_code = 13


DOES_NOT_OPEN = "ItemDoesNotOpen"
LATER_FORMAT = "UnknownItemFormat"

_LASTING = {
    "WrongKeySecret": "The key secret is not the one that these tables were written with, so "
    "nothing was changed. Put back the version that has their root and every sealing key.",
    DOES_NOT_OPEN: "An item does not open: it is damaged, or its key is not in the secret.",
    LATER_FORMAT: "An item has a format that this release cannot read: upgrade saltgate.",
    "KeySecretMalformed": "The key secret is not saltgate's JSON: restore its last good version.",
    "KeySecretTooShort": "A key in the key secret is too short: restore its last good version.",
    "ResourceNotFoundException": "A table or the secret that the stack names does not exist.",
}


_RECOVER = "To give it to its owner, use `saltgate admin recover`."
# By the `reason` of the layer's refusal. Its text is {0}, and its data fills in the rest.
_REFUSALS: dict[object, tuple[type[AdminError], str]] = {
    "unknownApp": (BadRequest, "There is no app {bundleId}. This stack has {apps}."),
    "gone": (NoSuchAccount, "{0} Nothing was changed."),
    "mended": (NoSuchAccount, "{0}"),
    "badRole": (BadRequest, '"{role}" cannot be a role. {0}'),
    "addedAndRemoved": (BadRequest, "{role} cannot be both added and removed."),
    "unreachable": (BadRequest, "{0} Nothing was changed."),
    "noContact": (BadRequest, "The {0} Or add --contact, to say where to write to."),
    "unknownLanguage": (BadRequest, "The app has no messages in {language}. It has {languages}."),
    "inUse": (NotPossible, "{account} has an account already. " + _RECOVER),
    "otherContact": (NotPossible, "{account} exists, and does not have that contact. " + _RECOVER),
    "nameTaken": (
        NotPossible,
        "The account's name follows its contact, and another account is named {contact}. "
        "Delete that one first, or give another address. Nothing was changed.",
    ),
}


def from_layer(error: ApiError) -> AdminError:
    if isinstance(error, Outage):
        return from_outage(error)
    if "reason" not in error.data and isinstance(error, BadValue):
        return BadRequest(f"The {error}")  # a name or a contact that a request would be refused for
    kind, words = _REFUSALS.get(error.data.get("reason"), (BadRequest, "{0}"))
    data = {k: ", ".join(v) or "none" if isinstance(v, list) else v for k, v in error.data.items()}
    return kind(words.format(error, **data))


def as_json(error: AdminError) -> dict[str, str]:
    """Under the name that the manual lists."""
    public = next((k for k in AdminError.__subclasses__() if isinstance(error, k)), AdminError)
    return {"error": public.__name__, "message": str(error)}


def from_outage(outage: Outage) -> AdminError:
    if outage.cause in _LASTING:
        return DamagedData(_LASTING[outage.cause])
    return Unavailable(
        f"Storage failed ({outage.cause}), so a change may or may not have happened. "
        "It is safe to run the command again."
    )
