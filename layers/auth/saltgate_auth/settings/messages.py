from enum import StrEnum
from typing import Annotated

from .schema import Setting, Table


class Kind(StrEnum):
    """The values are keys of the settings file."""

    REGISTER_CODE = "register_code"
    CONTACT_CODE = "contact_code"
    DEVICE_CODE = "device_code"
    RESET_CODE = "reset_code"
    FIRST_PASSWORD_CODE = "first_password_code"
    LOGIN_CODE = "login_code"
    LOGIN_LINK_CODE = "login_link_code"
    CONFIRM_CODE = "confirm_code"
    NAME_TAKEN = "name_taken"
    NAMES = "names"
    INVITATION = "invitation"
    INVITATION_TO_LOG_IN = "invitation_to_log_in"
    PASSWORD_CHANGED = "password_changed"
    PASSWORD_RESET = "password_reset"
    PASSWORD_RENEWED = "password_renewed"
    PASSWORD_SET = "password_set"
    LOCK_ON = "lock_on"
    LOCK_OFF = "lock_off"
    NEW_RECOVERY_CODES = "new_recovery_codes"
    NEW_DEVICE = "new_device"
    CONTACT_REPLACED = "contact_replaced"
    RENAMED = "renamed"
    RECOVERY_CODES_VOIDED = "recovery_codes_voided"
    FACTOR_ADDED = "factor_added"
    FACTOR_REMOVED = "factor_removed"
    LINK_ADDED = "link_added"
    LINK_REMOVED = "link_removed"
    ACCOUNT_DELETED = "account_deleted"


class Wording(Table, kw_only=True):
    """A message's own words. In a built-in language, a part that is left out keeps its words."""

    subject: Annotated[
        str, Setting("One line of up to 200 characters.", check="messages.subject")
    ] = ""
    text: Annotated[
        str, Setting("Plain text of up to 1,500 characters.", check="messages.text")
    ] = ""


Language = Annotated[str, Setting("language", check="messages.language")]
Messages = dict[Language, dict[Annotated[Kind, Setting("message")], Wording]]
