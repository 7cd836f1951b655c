"""From an old system's links to ours: which of the app's providers, and which subject there."""

import re
import secrets
from collections.abc import Iterator, Mapping

from saltgate_auth.accounts import lookups
from saltgate_auth.constants import MAX_LINKS
from saltgate_auth.crypto.keys import Keys
from saltgate_auth.settings.apps import App
from saltgate_auth.settings.providers import BUILT_IN, Provider
from saltgate_auth.store.links import IMPORTED, Link
from saltgate_auth.store.lookups import link_key
from saltgate_auth.store.transaction import Transaction
from saltgate_auth.store.users import User

from .cells import refuse_damage
from .problems import BadRow, LostLink, quoted
from .sources.person import OldLink

# Other systems' names for the built-in types.
_TYPES = {
    name: kind
    for kind, names in {
        "google": "google.com google-oauth2",
        "apple": "apple.com signinwithapple",
        "microsoft": "microsoft.com azure waad windowslive",
        "github": "github.com",
        "facebook": "facebook.com",
        "wechat": "weixin",
    }.items()
    for name in (kind, *names.split())
}
# Some systems list their own ways in as providers.
_NO_LINKS = ("password", "phone", "email", "sms", "auth0", "anonymous")
_TOO_MANY = f"an account has at most {MAX_LINKS}"
_GUID = re.compile("[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")
# No file shows these, and without them the provider has other ids for the same users.
_MUST_MATCH = {
    "facebook": "Facebook app",
    "apple": "Apple team",
    "wechat": "Open Platform account",
    "oidc": "issuer and, if its ids are pairwise, the client",
}


def of_person(
    app: App, old_links: list[OldLink], renamed: Mapping[str, str], now: float, notes: list[str]
) -> list[Link]:
    """`renamed` is the operator's --provider."""
    links: list[Link] = []
    for old in old_links:
        if old.provider.lower() in _NO_LINKS and not old.is_mapped:
            continue
        try:
            provider_id, subject = _resolved(app, old, renamed)
            if any(subject in link.subjects for link in links):
                continue
            if len(links) == MAX_LINKS:
                raise BadRow(_TOO_MANY)
        except BadRow as bad:
            notes.append(lost(old.provider, str(bad)))
            continue
        links.append(
            Link(
                id=secrets.token_hex(8),
                provider=provider_id,
                subjects=[subject],
                created_at=int(now),
                email=old.email if re.fullmatch(r"[!-~]{1,64}@[!-~]{1,190}", old.email) else None,
                added_by=IMPORTED,
            )
        )
    return links


def adopt(app: App, user: User, notes: list[str]) -> None:
    """An export's links all stay. One that opens nothing does so again with the right settings."""
    for link in user.links:
        opening = [name for name, provider in app.providers.items() if provider.still_opens(link)]
        if not opening:
            cause = "opens nothing until the app has that provider"
            notes.append(f"its link to {quoted(link.provider)} comes in, and {cause}")
        elif link.provider not in opening:
            link.provider = opening[0]


def unheld(tx: Transaction, keys: Keys, user: User, notes: list[str]) -> list[Link]:
    """Those of its links that no other account has."""

    def is_held(subject: tuple[str, str]) -> bool:
        found = lookups.follow(tx, link_key(keys, user.bundle_id, subject))
        others = (other for _, other in found if other.user_id != user.user_id)
        return any(subject in link.subjects for other in others for link in other.links)

    held = [link for link in user.links if any(map(is_held, link.subjects))]
    notes += [lost(link.provider, "another account has it") for link in held]
    return [link for link in user.links if link not in held]


def mended(stored: list[Link], row: list[Link], notes: list[str]) -> list[Link]:
    """The row's links replace those of the same provider."""
    providers = {link.provider for link in row}
    subjects = {subject for link in row for subject in link.subjects}
    links = [
        link
        for link in stored
        if link.provider not in providers or subjects.intersection(link.subjects)
    ]
    known = {subject for link in links for subject in link.subjects}
    links += [link for link in row if known.isdisjoint(link.subjects)]
    notes += [lost(link.provider, _TOO_MANY) for link in links[MAX_LINKS:]]
    return links[:MAX_LINKS]


def lost(provider: str, cause: str) -> LostLink:
    return LostLink(f"its link to {quoted(provider)} is left behind: {cause}")


def cautions(app: App, user: User) -> Iterator[str]:
    for link in user.links:
        provider = app.providers.get(link.provider)
        if provider and provider.type in _MUST_MATCH:
            yield (
                f"The links to {link.provider} work only if its settings have the "
                f"{_MUST_MATCH[provider.type]} that the old system had. Try one."
            )


def _resolved(app: App, old: OldLink, renamed: Mapping[str, str]) -> tuple[str, tuple[str, str]]:
    if old.problem:
        raise BadRow(old.problem)
    name = renamed.get(old.provider.lower(), old.provider.lower())
    if name in _TYPES and not (old.is_mapped or old.provider.lower() in renamed):
        issuer = BUILT_IN[_TYPES[name]][1]
        fitting = [id_ for id_, one in app.providers.items() if one.subject("")[0] == issuer]
    else:
        fitting = [name] if name in app.providers else []
    if not fitting:
        raise BadRow("the app has no such provider. Add it, or see --provider, and use --update")
    for provider_id in fitting:
        provider = app.providers[provider_id]
        if provider.speaks_for(subject := provider.subject(_user(provider, old))):
            return provider_id, subject
    raise BadRow("the app's provider is for another tenant")


def _user(provider: Provider, old: OldLink) -> str:
    refuse_damage("the id", old.user, secret=True)
    if not re.fullmatch("[!-~]{1,255}", old.user) or re.fullmatch(r"\d+[.,]0+", old.user):
        raise BadRow("the file has no usable id for it")
    if provider.type != "oidc" and "@" in old.user:
        raise BadRow("the file has an address in place of the provider's id")
    if provider.type == "wechat" and not (old.is_mapped or old.is_union_id):
        raise BadRow("the file does not say whether the id is a unionid. See --map link.ID")
    if provider.type != "microsoft":
        return old.user
    tenant, _, user = old.user.lower().rpartition(":")
    if not (_GUID.fullmatch(tenant := tenant or provider.tenant) and _GUID.fullmatch(user)):
        raise BadRow("it needs Microsoft's tid and oid, and the file lacks one of them")
    return f"{tenant}:{user}"
