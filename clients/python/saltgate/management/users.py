"""An account as `Management` shows it."""

from dataclasses import dataclass
from typing import Any

from ..readers import read_device, read_factor, read_link, read_session
from ..replies import Data
from ..results import Device, Factor, Link, Session


@dataclass(frozen=True)
class UserSummary:
    """An account in a list. `invited` says that it has no password, and has never logged in."""

    user_id: str
    account: str
    contact: str | None
    profile: dict[str, Any]
    roles: list[str]
    disabled: bool
    created_at: int
    invited: bool


@dataclass(frozen=True)
class User(UserSummary):
    """A whole account. `password` is "set", "none" or "notMoved" (imported, and not yet used).

    After a change, `warnings` has a sentence for each later step that failed, such as a message.
    """

    metadata: dict[str, Any]
    language: str | None
    password: str
    device_lock: bool
    recovery_codes_left: int
    terms_version: str | None
    factors: list[Factor]
    links: list[Link]
    devices: list[Device]
    sessions: list[Session]
    warnings: list[str]


@dataclass(frozen=True)
class UserPage:
    """A page, which may be empty before the last. Only the last has no `cursor`.

    `incomplete` says that older accounts are missing until `saltgate admin upgrade` has run.
    """

    users: list[UserSummary]
    cursor: str | None
    incomplete: bool


def read_summary(data: Data) -> UserSummary:
    return UserSummary(
        data.user_id(),
        data.get("account", str),
        data.optional("contact", str),
        data.get("profile", dict),
        data.texts("roles"),
        data.get("disabled", bool),
        data.time("createdAt"),
        data.get("invited", bool),
    )


def read_user(data: Data) -> User:
    return User(
        **vars(read_summary(data)),
        metadata=data.get("metadata", dict),
        language=data.optional("language", str),
        password=data.get("password", str),
        device_lock=data.get("deviceLock", bool),
        recovery_codes_left=data.get("recoveryCodesLeft", int),
        terms_version=data.optional("termsVersion", str),
        factors=list(map(read_factor, data.objects("factors"))),
        links=list(map(read_link, data.objects("links"))),
        devices=list(map(read_device, data.objects("devices"))),
        sessions=list(map(read_session, data.objects("sessions"))),
        warnings=read_warnings(data),
    )


def read_page(data: Data) -> UserPage:
    users = list(map(read_summary, data.objects("users")))
    return UserPage(users, data.optional("cursor", str), data.flag("incomplete"))


def read_warnings(data: Data) -> list[str]:
    return [item.get("text", str) for item in data.optional_objects("warnings")]
