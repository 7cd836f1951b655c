"""The stack's parameters, as the template hands them to each function."""

import re
from collections.abc import Mapping

_APP = r"[A-Za-z0-9][A-Za-z0-9._-]*(:(signed-time|hmac-time))?"


class StackParameters:
    """Raises ValueError, naming the parameter, for a value that cannot work."""

    def __init__(self, environ: Mapping[str, str]) -> None:
        def text(variable: str, pattern: str = ".+", form: str = "set") -> str:
            value = environ.get(variable, "").strip()
            if not re.fullmatch(pattern, value, re.ASCII):
                raise ValueError(f"{variable.title().replace('_', '')} must be {form}.")
            return value

        def number(variable: str, *, may_be_zero: bool = False) -> int:
            if may_be_zero:
                return int(text(variable, r"\d+", "a whole number"))
            return int(text(variable, r"0*[1-9]\d*", "a whole number above 0"))

        self.apps = _apps(text("APPS", rf"({_APP}(\s*,\s*{_APP})*)?", "like one,two:hmac-time"))
        self.public_url = text("PUBLIC_URL", r"(https?://[^\s?#]+)?", "a URL").rstrip("/")
        self.utc_offset = text("HMAC_UTC_OFFSET", r"[+-][01]\d:[0-5]\d", "like +08:00")
        self.token_seconds = number("TOKEN_SECONDS")
        self.session_idle_seconds = number("SESSION_IDLE_SECONDS")
        self.session_max_seconds = number("SESSION_MAX_SECONDS")
        self.refresh_grace_seconds = number("REFRESH_GRACE_SECONDS", may_be_zero=True)
        self.code_seconds = number("CODE_SECONDS")
        self.code_resend_seconds = number("CODE_RESEND_SECONDS", may_be_zero=True)
        self.address_limit = number("ADDRESS_LIMIT")
        self.email_sender = text("EMAIL_SENDER", r"(.+@.+)?", "an e-mail address")
        countries = text("SMS_COUNTRY_CODES", r"\*|(\+?\d{1,3}(\s*,\s*\+?\d{1,3})*)?", "like 1,44")
        self.sms_countries = frozenset(re.findall(r"\d+|\*", countries))
        self.tables = {
            name: text(f"{name.upper()}_TABLE")
            for name in ("users", "salts", "tokens", "transient")
        }
        # The operator's command also works on a stack from before this table.
        if environ.get("ROWS_TABLE"):
            self.tables["rows"] = text("ROWS_TABLE")
        self.key_secret = text("KEY_SECRET")
        # The first signs, and all are published.
        self.signing_keys = re.findall(r"[^,\s]+", environ.get("SIGNING_KEYS", ""))
        # Only the functions that deliver webhooks have these.
        self.delivery_queue = environ.get("DELIVERY_QUEUE", "")
        self.dead_letter_queue = environ.get("DEAD_LETTER_QUEUE", "")
        self.stack_name = text("STACK_NAME")


def _apps(listing: str) -> dict[str, str]:
    """Each app's scheme, by bundleId."""
    apps: dict[str, str] = {}
    for entry in filter(None, listing.split(",")):
        bundle_id, _, named = entry.strip().partition(":")
        scheme = named or "signed-time"
        if apps.setdefault(bundle_id, scheme) != scheme:
            raise ValueError(f"Apps must give {bundle_id} one scheme.")
    return apps
