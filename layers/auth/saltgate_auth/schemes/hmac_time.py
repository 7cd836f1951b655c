"""`hmac-time`: the old salt, HMAC and minute protocol, for clients that already speak it."""

import hashlib
import hmac
import re
import secrets
import time
from typing import Annotated

from ..constants import HOUR, MAX_PASSWORD_BYTES, MINUTE
from ..errors import BadRequest
from ..fields import Body, Fields, about, parse
from ..parameters import StackParameters
from ..store.salts import Salt
from .base import Credential, PasswordProof, SaltReply

_Password = Annotated[str, about("The password itself.", minLength=1, maxLength=MAX_PASSWORD_BYTES)]


class HmacTimePassword(Body):
    password: _Password


class HmacTimeNewPassword(Body):
    new_password: _Password


class HmacTimeProof(Body):
    password: Annotated[str, about("The MD5 value for this minute, in hex.")]
    nonce: Annotated[str | None, about("16 to 128 of A-Z, a-z, 0-9, _ and -.")] = None


class HmacTime:
    name = "hmac-time"
    takes_query_strings = True
    decoy_verifier = "0" * 40

    def read_credential(self, fields: Fields, *, replacing: bool) -> Credential:
        _refuse_other_scheme(fields)
        if replacing:
            field, password = "newPassword", parse(fields, HmacTimeNewPassword).new_password
        else:
            field, password = "password", parse(fields, HmacTimePassword).password
        if not 0 < len(password.encode()) <= MAX_PASSWORD_BYTES:
            raise BadRequest(f"{field} must be 1 to {MAX_PASSWORD_BYTES} bytes of UTF-8.")
        if "\ufffd" in password:
            # The gateway puts this in place of bytes that are not UTF-8: no login would match.
            raise BadRequest(f"{field} was damaged by a wrong encoding. Send it as UTF-8.")
        salt = secrets.token_hex(20)
        return Credential(Salt(scheme=self.name, salt=salt), verifier_of(password, salt))

    def read_proof(self, fields: Fields, parameters: StackParameters) -> PasswordProof:
        _refuse_other_scheme(fields)
        body = parse(fields, HmacTimeProof)
        if body.nonce is not None and not re.fullmatch(r"[A-Za-z0-9_-]{16,128}", body.nonce):
            raise BadRequest("nonce must be 16 to 128 of the characters A-Z, a-z, 0-9, _ and -.")
        value = body.password.lower()

        def is_right(verifier: str, now: float) -> bool:
            minutes = (minute_at(moment, parameters.utc_offset) for moment in (now, now - MINUTE))
            expected = (proof_of(verifier, minute, body.nonce) for minute in minutes)
            return any(hmac.compare_digest(one.encode(), value.encode()) for one in expected)

        return PasswordProof(
            id=value,
            issued_at=None,
            repeatable=body.nonce is None,
            check_occasion=lambda occasion: None,
            is_right=is_right,
        )

    def decoy_salt(self, stable_hex: str) -> None:
        """Its clients expect to be told that there is no such account."""

    def salt_without_password(self, stable_hex: str) -> Salt:
        return Salt(scheme=self.name, salt=secrets.token_hex(20))

    def describe(self, salt: Salt, parameters: StackParameters) -> SaltReply:
        return SaltReply(self.name, salt.salt, utc_offset=parameters.utc_offset)


def _refuse_other_scheme(fields: Fields) -> None:
    # A plain "password is missing" would invite sending it to an app that was never meant.
    if (
        "password" not in fields
        and "newPassword" not in fields
        and {"proof", "publicKey"} & set(fields)
    ):
        raise BadRequest("This app uses hmac-time, which needs password. Check bundleId.")


def verifier_of(password: str, salt: str) -> str:
    return hmac.digest(salt.encode(), password.encode(), "sha1").hex()


def proof_of(verifier: str, minute: str, nonce: str | None) -> str:
    message = verifier + minute + (f":{nonce}" if nonce else "")
    return hashlib.md5(message.encode()).hexdigest()  # noqa: S324 - the old protocol's choice


def minute_at(moment: float, utc_offset: str) -> str:
    offset = int(utc_offset[1:3]) * HOUR + int(utc_offset[4:]) * MINUTE
    local = moment - offset if utc_offset[0] == "-" else moment + offset
    return time.strftime("%Y%m%d%H%M", time.gmtime(local))
