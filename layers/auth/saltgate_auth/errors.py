"""Every way a request can fail, with the `rc` and HTTP status that clients rely on."""

import math
from typing import ClassVar


class ApiError(Exception):
    """The text becomes `errorInfo`, so it says what to do and never repeats what was sent."""

    rc: ClassVar[int]
    status: ClassVar[int]
    advice: ClassVar[str]

    def __init__(self, message: str | None = None, **data: object) -> None:
        super().__init__(message or self.advice)
        self.data = data


class Refusal(ApiError):
    """A verdict on the request, as opposed to a failure of ours."""


class Outage(ApiError):
    """`cause` is for the log: an AWS error code or a class name, never a message."""

    rc, status = 20001, 503
    advice = "Storage failed, so the change may or may not have happened. Retry with fresh proofs."

    def __init__(self, cause: str, message: str | None = None) -> None:
        super().__init__(message)
        self.cause = cause


class WriteFailed(Outage):
    pass


class LoginNotStored(Outage):
    rc = 40001
    advice = "The login could not be stored. Retry with fresh proofs."


class NotSent(Outage):
    rc = 20002
    advice = "The code could not be sent. Try again in a moment."


class Bug(ApiError):
    rc, status = 20003, 500


class AccountExists(Refusal):
    rc, status = 10001, 409
    advice = "This account exists. Log in, or choose another name."


class WrongPassword(Refusal):
    rc, status = 30001, 401
    advice = "The account or the password is wrong. Check both and try again."


class WrongPasskey(WrongPassword):
    advice = "The passkey is not one of this account, or its answer is wrong. Try another way."


class WrongTime(Refusal):
    rc, status = 30002, 401
    advice = "The proof's time is more than 60 s from ours. Correct it from serverTime and retry."


class Replayed(Refusal):
    rc, status = 30003, 401
    advice = "This proof was used before. Make a fresh one for each request."


class Throttled(Refusal):
    rc, status = 30004, 429

    def __init__(self, what: str, wait: float, **data: object) -> None:
        seconds = max(1, math.ceil(wait))
        super().__init__(f"Too many {what}. Try again in {seconds} s.", retryAfter=seconds, **data)


class BadProof(Refusal):
    rc, status = 30005, 401


class NoSuchAccount(Refusal):
    rc, status = 40001, 404
    advice = "There is no such account in this app. Check the name, or register."


class DeviceLocked(Refusal):
    rc, status = 40002, 403
    advice = "Device lock is on and this device is not trusted. Verify it with a code first."


class LoggedOut(Refusal):
    rc, status = 40003, 401
    advice = "The token is missing, unknown or revoked, or its session is over. Log in."


class RefreshReused(LoggedOut):
    advice = "This refresh token had been replaced, so its session has been ended. Log in."


class TokenExpired(Refusal):
    rc, status = 40004, 401
    advice = "The token has expired or been replaced. Use the newer one, or refresh."


class WrongCode(Refusal):
    rc, status = 40005, 400
    advice = "The code is wrong, expired or used. Check it, or ask for a new one."


class WrongTicket(WrongCode):
    advice = "The ticket is wrong, expired, used or another device's. Verify a new code."


class WrongState(Refusal):
    rc, status = 40006, 409


class Disabled(Refusal):
    rc, status = 40007, 403
    advice = "This account has been disabled. Contact the app's support."


class Forbidden(Refusal):
    """By the app's settings."""

    rc, status = 40008, 403


class NeedsFactor(Forbidden):
    advice = 'This app has second_factor = "required". Set up a factor, or log in with yours.'


class Paused(Refusal):
    """Unlike after other refusals, all that the flow has queued is written."""

    rc, status = 40009, 403
    advice = "This login needs a further step. Send /login the attempt, and what the step asks for."


class BadRequest(Refusal):
    rc, status = 50001, 400


class TooLarge(Refusal):
    rc, status = 50002, 413
    advice = "The request is over 16 KiB. Send only the fields that the route takes."


class UnknownApp(Refusal):
    rc, status = 50003, 400
    advice = "bundleId is not an app of this service. Use one from its settings or Apps parameter."
