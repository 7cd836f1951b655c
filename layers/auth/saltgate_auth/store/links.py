"""Who a user is at an outside provider: as just proved, and as an account keeps it."""

from typing import Any

import msgspec

from .items import Stored

# An issuer, and a stable subject there. Never an address.
Subject = tuple[str, str]
# In place of a device, for a link from another system. It is as old as the account there.
IMPORTED = "import"


class Identity(Stored, kw_only=True):
    bundle_id: str
    # Its id in the app's settings.
    provider: str
    # Any one of them is this person. Only WeChat has two.
    subjects: list[Subject]
    email: str | None = None
    # Whether the provider answers for the address.
    trusted: bool = False
    profile: dict[str, Any] = msgspec.field(default_factory=dict)
    # Apple's, which must be revoked when the link goes.
    revocation_token: str | None = None


class Link(Stored, kw_only=True):
    id: str
    provider: str
    subjects: list[Subject]
    created_at: int
    # Only shown, to tell two links apart.
    email: str | None = None
    # The device that added it, or has kept it since.
    added_by: str | None = None
    revocation_token: str | None = None
