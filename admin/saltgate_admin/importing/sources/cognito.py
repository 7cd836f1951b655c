"""Cognito's ListUsers, from a file or from the pool, and its CSV of attributes."""

import re
from collections.abc import Collection, Iterator
from typing import Any

import botocore.session
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError, NoCredentialsError, ProfileNotFound

from saltgate_auth import aws
from saltgate_auth.migration.old_hashes import OldHash

from ...errors import AccessDenied, AdminError, BadRequest, Unavailable
from ..cells import Cells
from . import details
from .person import Context, OldLink, Person, Source

POOL_ID = re.compile(r"(?:cognito:)?(([a-z]{2,4}(?:-[a-z]+)+-\d)_[0-9A-Za-z]+)")

_CONFIG = Config(
    connect_timeout=5, read_timeout=20, retries={"total_max_attempts": 8, "mode": "standard"}
)
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
_MFA_COLUMNS = ("MFAOptions", "UserMFASettingList", "cognito:mfa_enabled")


def _recognises(cells: Cells) -> bool:
    listed = "Username" in cells and isinstance(cells.raw("Attributes"), list)
    return listed or "UserAttributes" in cells or "cognito:username" in cells


def _with_attributes(cells: Cells) -> Cells:
    listed = cells.each("Attributes") + cells.each("UserAttributes")
    attributes = {one.text("Name"): one.raw("Value") for one in listed}
    return cells.beside({**cells.as_written, **attributes}, is_record=True) if listed else cells


def _cautions(columns: Collection[str]) -> Iterator[str]:
    if not {"usermfasettinglist", "cognitomfaenabled"} & set(columns):
        yield (
            "Cognito's ListUsers does not show who has an authenticator app (TOTP), and no secret "
            "comes in. Device lock goes on when the pool asks for the factor at the first login. "
            "Until then, a reset by the contact needs no second factor."
        )


def _read(cells: Cells, context: Context) -> Person:
    attributes = _with_attributes(cells)
    username = cells.name("Username") or cells.name("cognito:username")
    subject = attributes.text("sub")
    # In any other state the pool accepts no password that the user chose.
    has_password = cells.text("UserStatus").upper() in ("CONFIRMED", "")
    old_hash = OldHash(algorithm="cognito", username=username, subject=subject)
    # A pool whose users log in by address makes up a name that nobody types.
    made_up = _UUID.fullmatch(username) or cells.text("UserStatus") == "EXTERNAL_PROVIDER"
    return Person(
        id=subject,
        username=attributes.name("preferred_username") if made_up else username,
        email=attributes.text("email"),
        phone=attributes.text("phone_number"),
        name_order=("email", "phone", "username") if made_up else ("username",),
        old_hash=old_hash if has_password else None,
        disabled=not cells.flag("Enabled", default=True),
        second_factor=any([*map(cells.flag, _MFA_COLUMNS)]),
        language=attributes.text("locale"),
        created_at=cells.created("UserCreateDate"),
    ).verify(
        email=attributes.confirms("email_verified"),
        phone=attributes.confirms("phone_number_verified"),
    )


def _read_details(cells: Cells, person: Person, context: Context) -> None:
    for one in details.listed(cells, "identities"):
        problem = "it is of SAML" if one.text("providerType") == "SAML" else ""
        person.links.append(OldLink(one.text("providerName"), one.text("userId"), problem=problem))


def users_of(pool_id: str, profile: str | None) -> Iterator[dict[str, Any]]:
    region = pool_id.partition("_")[0]
    try:
        session = botocore.session.Session(profile=profile)
        client = session.create_client("cognito-idp", region_name=region, config=_CONFIG)
        for page in client.get_paginator("list_users").paginate(UserPoolId=pool_id):
            yield from page["Users"]
    except (BotoCoreError, ClientError) as error:
        raise _explained(error, pool_id) from None


def _explained(error: Exception, pool_id: str) -> AdminError:
    code = aws.code_of(error)
    if code == "ResourceNotFoundException":
        return BadRequest(f"There is no pool {pool_id} for these credentials. See --pool-profile.")
    if isinstance(error, ProfileNotFound):
        return BadRequest(f"{error}.")
    refused = re.match("AccessDenied|NotAuthorized|ExpiredToken|UnrecognizedClient", code)
    if refused or isinstance(error, NoCredentialsError):
        return AccessDenied(f"Reading {pool_id} needs cognito-idp:ListUsers on it ({code}).")
    return Unavailable(f"The pool could not be read ({code}). It is safe to run the command again.")


SOURCE = Source(
    "Cognito",
    _recognises,
    _read,
    ("cognito:username", "sub"),
    view=_with_attributes,
    read_details=_read_details,
    cautions=_cautions,
)
