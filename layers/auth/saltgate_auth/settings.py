"""The stack's parameters, and every limit that is not one."""

import re
from collections.abc import Mapping

MINUTE, HOUR, DAY = 60, 3600, 86400

MAX_BODY_BYTES = 16 * 1024
MAX_NAME_LENGTH = 254
MAX_PASSWORD_BYTES = 1024
MAX_DEVICE_NAME_LENGTH = 128
MAX_DEVICES = 20
MAX_LISTED_SESSIONS = 100
MAX_LISTED_NAMES = 5
MAX_ROLES = 32
MAX_PASSKEYS = 20
MAX_PAST_CONTACTS = 20
MAX_ACCOUNTS_OF_A_CONTACT = 50
PROOF_WINDOW = 60

# Argon2id. The floor is OWASP's lowest setting; the ceiling is what a phone can spare.
MEMORY_KIB, MIN_MEMORY_KIB, MAX_MEMORY_KIB = 65536, 19456, 262144
ITERATIONS, MIN_ITERATIONS, MAX_ITERATIONS = 3, 2, 10

FREE_GUESSES = 5
LONGEST_WAIT = 15 * MINUTE
ADDRESS_WINDOW = 10 * MINUTE

# COSE's EdDSA, ES256 and RS256.
PASSKEY_ALGORITHMS = (-8, -7, -257)

CONTACT_MEMORY = 30 * DAY
NEW_PASSKEY_SECONDS = 30 * DAY
CHALLENGE_SECONDS = 5 * MINUTE
TOTP_SET_UP_SECONDS = 15 * MINUTE
EVENT_SECONDS = 30 * DAY

CODE_DIGITS = {"register": 6, "contact": 6, "device": 6, "reset": 10}
RECOVERY_CODES = 10
# Each rule is (how many, in how many seconds).
WRONG_CODES = ((5, HOUR), (10, DAY))
SENT_CODES = ((10, DAY),)
# For all of an account's devices and sessions together, since a login can always make another.
SENT_CODES_TO_INSIDERS = ((30, DAY),)
NOTICES_OF_A_KIND = ((20, DAY),)

# No retry starts after the first span, and no call at all after the second on top of it,
# so the last call ends inside the function's time-out.
REQUEST_SECONDS, LAST_CALL_SECONDS = 8, 6
KEY_CACHE_SECONDS = 5 * MINUTE
CONFIG_CACHE_SECONDS = 30

_APP = r"[A-Za-z0-9][A-Za-z0-9._-]*(:(signed-time|hmac-time))?"


class Settings:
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
        self.key_secret = text("KEY_SECRET")
        # The first signs, and all are published.
        self.signing_keys = re.findall(r"[^,\s]+", environ.get("SIGNING_KEYS", ""))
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
