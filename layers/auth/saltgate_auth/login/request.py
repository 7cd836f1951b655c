"""The fields of /login."""

from typing import Annotated, Any

from ..accounts.names import BundleId
from ..codes.sent_codes import TypedCode
from ..fields import about
from .challenges import PasskeyAnswer
from .pipeline import Wishes

DeviceTicket = Annotated[str | None, about("From /verifyCode, to pass device lock.")]
ProviderAnswer = Annotated[dict[str, Any], about("{result}, {id, idToken} or {id, code}.")]


class Login(Wishes):
    account: Annotated[str | None, about("The name as typed, or the address of a code.")] = None
    bundle_id: BundleId = None
    ticket: DeviceTicket = None
    passkey: PasskeyAnswer | None = None
    code: TypedCode | None = None
    provider: ProviderAnswer | None = None
    attempt: Annotated[str | None, about("From 40009, with what its step asks for.")] = None
    totp: TypedCode | None = None
    recovery_code: TypedCode | None = None
    skip: Annotated[bool, about("For the step contact.")] = False
    user_id: Annotated[str | None, about("For the step account.")] = None
    profile: Annotated[dict[str, Any] | None, about("For a new account.")] = None
    accept_terms: Annotated[str | None, about("For a new account: the terms' version.")] = None
