"""A reply's data in, a result out. Fields that an older service lacks have defaults."""

from collections.abc import Iterable, Iterator

from .app_info import AppInfo, ProfileField, Provider
from .replies import Data, read_removals
from .results import (
    Consent,
    Device,
    Factor,
    HistoryEntry,
    Link,
    NewFactor,
    Profile,
    RecoveryCodeChange,
    Session,
)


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
        login=["password", "passkey"]
        if data.optional("login", list) is None
        else data.texts("login"),
        providers=[
            Provider(one.get("id", str), one.get("type", str), one.get("name", str))
            for one in data.optional_objects("providers")
        ],
        fields=list(map(_read_field, data.optional_objects("fields"))),
        sign_up_fields=data.optional_texts("signUpFields"),
        terms_url=data.optional("termsUrl", str),
        privacy_url=data.optional("privacyUrl", str),
        terms_version=data.optional("termsVersion", str),
    )


def _read_field(data: Data) -> ProfileField:
    labels = Data(data.optional("labels", dict))
    return ProfileField(
        data.get("id", str),
        data.get("type", str),
        data.get("label", str),
        {language: labels.get(language, str) for language in labels.whole()},
        data.optional_texts("choices"),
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
        data.flag("needsTerms"),
    )


def read_session(data: Data) -> Session:
    return Session(
        data.get("sessionId", str),
        data.optional("deviceId", str),
        data.optional("deviceName", str),
        data.time("createdAt"),
        data.flag("current"),
        data.optional("clientId", str),
    )


def read_device(data: Data) -> Device:
    return Device(
        data.get("deviceId", str),
        data.optional("deviceName", str),
        data.time("createdAt"),
        data.flag("current"),
    )


def read_factor(data: Data) -> Factor:
    return Factor(
        data.get("factorId", str),
        data.get("type", str),
        data.optional("name", str),
        data.time("createdAt"),
        None if data.optional("lastUsedAt", int) is None else data.time("lastUsedAt"),
    )


def read_link(data: Data) -> Link:
    return Link(
        data.get("linkId", str),
        data.get("provider", str),
        data.get("name", str),
        data.optional("email", str),
        data.time("createdAt"),
    )


def read_consent(data: Data) -> Consent:
    return Consent(
        data.get("consentId", str),
        data.get("clientId", str),
        data.get("clientName", str),
        data.flag("unlisted"),
        data.optional("clientHost", str),
        data.optional("returnsTo", str),
        data.time("createdAt"),
        [one.get("scope", str) for one in data.optional_objects("scopes")],
        data.optional_texts("resources"),
    )


def read_history(pages: Iterable[Data]) -> Iterator[HistoryEntry]:
    for data in (entry for page in pages for entry in page.objects("entries")):
        by = Data(data.get("by", dict))
        yield HistoryEntry(
            data.time("time"),
            data.get("count", int),
            data.get("event", str),
            data.get("outcome", str),
            data.optional("reason", str),
            data.get("text", str),
            by.get("type", str),
            by.optional("id", str),
            by.optional("name", str),
            data.optional("method", str),
            data.optional("device", str),
            data.optional("client", str),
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
