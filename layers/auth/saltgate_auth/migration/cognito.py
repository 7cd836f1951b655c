"""Asking the old Cognito pool about a password, since it exports no hashes."""

import base64
import enum
import functools
import hmac
from typing import Any

import botocore.session
import msgspec
from botocore import UNSIGNED
from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError

from .. import aws
from ..errors import Outage
from ..settings.cognito import CognitoPool
from .old_hashes import OldHash

# One try: each is a guess in the pool's own count. Its triggers may take five seconds.
_CONFIG = Config(
    signature_version=UNSIGNED,
    connect_timeout=2,
    read_timeout=6,
    retries={"total_max_attempts": 1, "mode": "standard"},
)
_SECOND_FACTORS = {"EMAIL_OTP", "MFA_SETUP", "SELECT_MFA_TYPE", "SMS_MFA", "SOFTWARE_TOKEN_MFA"}
# The pool gives the last two whatever the password is, so they prove nothing.
_NO_WAY_IN = {
    "NotAuthorizedException",
    "UserNotFoundException",
    "PasswordResetRequiredException",
    "UserNotConfirmedException",
}
_DOWN = "The old user pool could not check the password. Nothing was changed. Try again later."


class Verdict(enum.Enum):
    RIGHT = enum.auto()
    WRONG = enum.auto()
    SECOND_FACTOR = enum.auto()
    LOCKED_OUT = enum.auto()


def ask(pool: CognitoPool, old: OldHash, password: str) -> Verdict:
    client_id = pool.client_id
    parameters = {"USERNAME": old.username, "PASSWORD": password}
    if secret := pool.client_secret:
        signature = hmac.digest(secret.encode(), (old.username + client_id).encode(), "sha256")
        parameters["SECRET_HASH"] = base64.b64encode(signature).decode()
    try:
        reply = pool_client(pool.region).initiate_auth(
            AuthFlow="USER_PASSWORD_AUTH", ClientId=client_id, AuthParameters=parameters
        )
    except ClientError as error:
        return _of_refusal(error)
    except BotoCoreError as error:
        raise down(aws.code_of(error)) from None
    if token := reply.get("AuthenticationResult", {}).get("AccessToken"):
        # Since the import, the pool may have given this name to someone else.
        same = not old.subject or _subject_of(token) == old.subject
        return Verdict.RIGHT if same else Verdict.WRONG
    challenge = reply.get("ChallengeName")
    if challenge in _SECOND_FACTORS:
        return Verdict.SECOND_FACTOR
    if challenge == "NEW_PASSWORD_REQUIRED":
        return Verdict.WRONG  # An administrator's temporary password must not become the real one.
    raise down("UnknownChallenge")


def down(cause: str) -> Outage:
    return Outage(f"Cognito{cause}", _DOWN)


@functools.cache
def pool_client(region: str) -> Any:
    session = botocore.session.Session()
    return session.create_client("cognito-idp", region_name=region, config=_CONFIG)


def _of_refusal(error: ClientError) -> Verdict:
    code = aws.code_of(error)
    message = str(error.response.get("Error", {}).get("Message")).lower()
    if code == "NotAuthorizedException" and "attempts exceeded" in message:
        return Verdict.LOCKED_OUT
    # The same code stands for a fault in our settings, which is no verdict on the password.
    if code == "NotAuthorizedException" and ("secret" in message or "client" in message):
        raise down("ClientSecretWrong")
    if code in _NO_WAY_IN:
        return Verdict.WRONG
    raise down(code)


class _Claims(msgspec.Struct):
    sub: str


def _subject_of(token: str) -> str:
    """The token came straight from the pool over TLS, so its signature would add nothing."""
    try:
        payload = base64.urlsafe_b64decode(token.split(".")[1] + "==")
        return msgspec.json.decode(payload, type=_Claims).sub
    except (IndexError, ValueError, msgspec.DecodeError):
        raise down("TokenUnreadable") from None
