"""Every limit that is neither a stack parameter nor an app's setting."""

MINUTE, HOUR, DAY = 60, 3600, 86400

MAX_BODY_BYTES = 16 * 1024
MAX_NAME_LENGTH = 254
MAX_PASSWORD_BYTES = 1024
MAX_DEVICE_NAME_LENGTH = 128
MAX_DEVICES = 20
MAX_LISTED_SESSIONS = 100
MAX_TEXTED_NAMES = 5
MAX_ROLES = 32
MAX_PASSKEYS = 20
MAX_LINKS = 10
MAX_PAST_CONTACTS = 20
MAX_ACCOUNTS_OF_A_CONTACT = 50
PROOF_WINDOW = 60

MAX_FIELD_LENGTH, MAX_PICTURE_LENGTH = 256, 1024
MAX_PROFILE_BYTES = MAX_METADATA_BYTES = 8 * 1024
MAX_METADATA_DEPTH = 16
# With these a JWT still fits the 8 KiB that many servers allow a header.
MAX_CLAIMS_BYTES = 2 * 1024
# No comma, which parts them in the authorizer's context, and no space, as in a gateway's `[a b]`.
ROLE = r"\w[\w.:/@+=-]{0,63}"

# Argon2id. The floor is OWASP's lowest setting; the ceiling is what a phone can spare.
MEMORY_KIB, MIN_MEMORY_KIB, MAX_MEMORY_KIB = 65536, 19456, 262144
ITERATIONS, MIN_ITERATIONS, MAX_ITERATIONS = 3, 2, 10

FREE_GUESSES = 5
LONGEST_WAIT = 15 * MINUTE
ADDRESS_WINDOW = 10 * MINUTE
# A class or an office signs up from one address. A lower AddressLimit than this applies as it is.
USUAL_ADDRESS_LIMIT, SIGN_UPS_FOR_EACH_GUESS = 100, 5

# COSE's EdDSA, ES256 and RS256.
PASSKEY_ALGORITHMS = (-8, -7, -257)

CONTACT_MEMORY = 30 * DAY
# A passkey or link this young may be the work of an intruder who is being put out.
YOUNG_SECONDS = 30 * DAY
INVITATION_SECONDS = 7 * DAY
CHALLENGE_SECONDS = CONFIRMATION_SECONDS = 5 * MINUTE
ATTEMPT_SECONDS = 10 * MINUTE
TOTP_SET_UP_SECONDS = 15 * MINUTE
EVENT_SECONDS = 30 * DAY
HISTORY_SECONDS = 90 * DAY

CODE_DIGITS = {"register": 6, "contact": 6, "device": 6, "confirm": 6, "login": 8, "reset": 10}
LONG_CODE_DIGITS = 24
RECOVERY_CODES = 10
# Each rule is (how many, in how many seconds).
WRONG_CODES = ((5, HOUR), (10, DAY))
SENT_CODES = ((10, DAY),)
# For all of an account's devices and sessions together, since a login can always make another.
SENT_CODES_TO_KNOWN_DEVICES = ((30, DAY),)
NOTICES_OF_A_KIND = ((20, DAY),)
CLEARED_LIMITS = ((10, DAY),)

# No retry starts after the first span, and no call at all after the second on top of it,
# so the last call ends inside the function's time-out.
REQUEST_SECONDS, LAST_CALL_SECONDS = 8, 6
KEY_CACHE_SECONDS = 5 * MINUTE
SETTINGS_CACHE_SECONDS = 30
