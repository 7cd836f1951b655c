"""Reading the key secret, and replacing it so that no key is ever lost."""

import json
import uuid
from dataclasses import dataclass
from typing import Any

import msgspec

from saltgate_auth.clock import Deadline
from saltgate_auth.crypto.keys import Secret
from saltgate_auth.errors import Outage
from saltgate_auth.services import Services
from saltgate_auth.store import key_check
from saltgate_auth.store.transaction import transact

from .errors import NotPossible
from .scans import patiently
from .target import Target

_CURRENT, _DRAFT = "AWSCURRENT", "SALTGATE_DRAFT"
_CHECK_SECONDS = 60
_NOT_WHERE_IT_WAS = "InvalidParameterException"


class KeySecret(Secret):
    """The layer's fields, and two that only these commands read."""

    # When the newest key was added, and when every item had been moved to it.
    rotated_at: int | None = None
    resealed_at: int | None = None

    @property
    def numbers(self) -> list[int]:
        return sorted({1, *self.sealing_keys})

    @property
    def newest(self) -> int:
        return self.numbers[-1]

    @property
    def is_rotating(self) -> bool:
        return self.newest > 1 and self.resealed_at is None


@dataclass(frozen=True, repr=False)
class Version:
    id: str
    secret: KeySecret
    # As stored, so that fields of a later release are written back too.
    fields: dict[str, Any]


def check(services: Services) -> None:
    """Under another secret every account would look missing, and what we wrote would be lost."""
    tables, deadline = services.tables, Deadline(services.clock, _CHECK_SECONDS)
    transact(tables, lambda tx: key_check.verify(tx, tables, deadline), deadline)


def read(target: Target) -> Version:
    reply = _call(target, "get_secret_value", VersionStage=_CURRENT)
    text = reply.get("SecretString", "")
    try:
        return Version(
            reply["VersionId"], msgspec.json.decode(text, type=KeySecret), json.loads(text)
        )
    except msgspec.DecodeError:
        raise Outage("KeySecretMalformed") from None


def change(target: Target, seen: Version, **changes: Any) -> Version:
    """Set these fields of the JSON, unless someone has changed the secret since it was `seen`.

    A plain write would let two operators each add a key 2, and lose what was sealed under the
    first. Moving a label is refused unless it is still on the version named.
    """
    fields = {name: value for name, value in (seen.fields | changes).items() if value is not None}
    text, draft = json.dumps(fields), str(uuid.uuid4())
    _call(
        target,
        "put_secret_value",
        SecretString=text,
        ClientRequestToken=draft,
        VersionStages=[_DRAFT],
    )
    try:
        _call(
            target,
            "update_secret_version_stage",
            VersionStage=_CURRENT,
            RemoveFromVersionId=seen.id,
            MoveToVersionId=draft,
        )
    except Outage as outage:
        if outage.cause != _NOT_WHERE_IT_WAS:
            raise
        if read(target).id != draft:  # If it is, a try that timed out did land.
            raise NotPossible(
                "Someone else changed the key secret just now, and it stays as they left it. "
                "See `saltgate admin keys`."
            ) from None
    return Version(draft, msgspec.json.decode(text, type=KeySecret), fields)


def _call(target: Target, operation: str, **parameters: Any) -> Any:
    services = target.services
    call = getattr(services.client("secretsmanager"), operation)
    return patiently(target, call, SecretId=services.parameters.key_secret, **parameters)
