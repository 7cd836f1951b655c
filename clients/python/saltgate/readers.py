"""A reply's data in, a result out. Fields that an older service lacks have defaults."""

from .replies import Data, read_removals
from .results import AppInfo, Device, Factor, NewFactor, Profile, RecoveryCodeChange, Session


def read_app(data: Data) -> AppInfo:
    policy = Data(data.optional("passwordPolicy", dict))
    return AppInfo(
        bundle_id=data.get("bundleId", str),
        name=data.get("name", str),
        scheme=data.get("scheme", str),
        sign_up=data.get("signUp", str),
        second_factor=data.get("secondFactor", str),
        language=data.get("language", str),
        migration=data.get("migration", bool),
        account_kind=data.get("accountKind", str),
        channels=data.texts("channels"),
        color=data.optional("color", str),
        logo_url=data.optional("logoUrl", str),
        home_url=data.optional("homeUrl", str),
        passkey_domain=data.optional("passkeyDomain", str),
        refuse_names=policy.flag("refuseNames"),
        refuse_breached=policy.flag("refuseBreached"),
    )


def read_profile(data: Data) -> Profile:
    return Profile(
        data.get("userId", str),
        data.get("account", str),
        data.get("bundleId", str),
        data.get("sessionId", str),
        data.get("deviceLock", bool),
        data.optional("contact", str),
        data.get("recoveryCodesLeft", int),
        data.optional_texts("roles"),
        data.optional_texts("amr"),
        data.flag("needsFactor"),
        data.optional("recoveryCodesId", str),
        data.flag("nameFollowsContact"),
        data.optional("hasPassword", bool) is not False,
    )


def read_session(data: Data) -> Session:
    return Session(
        data.get("sessionId", str),
        data.optional("deviceId", str),
        data.optional("deviceName", str),
        data.time("createdAt"),
        data.get("current", bool),
        data.optional("clientId", str),
    )


def read_device(data: Data) -> Device:
    return Device(
        data.get("deviceId", str),
        data.optional("deviceName", str),
        data.time("createdAt"),
        data.get("current", bool),
    )


def read_factor(data: Data) -> Factor:
    return Factor(
        data.get("factorId", str),
        data.get("type", str),
        data.optional("name", str),
        data.time("createdAt"),
        None if data.optional("lastUsedAt", int) is None else data.time("lastUsedAt"),
    )


def read_new_factor(data: Data) -> NewFactor:
    change = read_recovery_change(data)
    return NewFactor(
        data.get("factorId", str),
        change.recovery_codes,
        removes=change.removes,
        recovery_codes_id=change.recovery_codes_id,
    )


def read_recovery_change(data: Data) -> RecoveryCodeChange:
    codes = data.optional_texts("recoveryCodes")
    return RecoveryCodeChange(
        codes,
        bool(codes) or data.flag("recoveryCodesVoided"),
        removes=read_removals(data),
        recovery_codes_id=data.optional("recoveryCodesId", str),
    )


def lost_reply(voided: bool | None = None) -> RecoveryCodeChange:
    return RecoveryCodeChange([], voided, reply_lost=True)
