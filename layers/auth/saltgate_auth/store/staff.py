"""Who may use the console, for which apps. No request writes it, so no app's role leads here."""

from typing import Literal

import msgspec

from .items import Key, Record

StaffRole = Literal["viewer", "support", "admin"]


class Staff(Record, kw_only=True):
    # By the userId of an account in the staff's app, and then by bundleId.
    roles: dict[str, dict[str, StaffRole]] = msgspec.field(default_factory=dict)

    @property
    def format(self) -> str:
        return "3"


STAFF_KEY = Key(Staff, "salts", "staff")
