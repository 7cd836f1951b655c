"""Someone else's client gets only what the user has agreed to."""

from typing import Annotated
from urllib.parse import urlsplit

from ..accounts import consents
from ..call import Call
from ..errors import WrongState
from ..fields import Body, Reply, about
from ..login import callers, sessions
from ..login.callers import Caller
from ..routes import route
from ..settings.apps import App
from ..store.consents import Consent
from ..store.tokens import UNLISTED
from ..store.users import User, user_key
from . import clients, screens
from .clients import KnownClient
from .resources import Wanted


class GrantedScope(Reply):
    scope: str
    text: Annotated[str | None, about("The API's sentence for it.")] = None
    resource: str | None = None


class GivenConsent(Reply, kw_only=True):
    consent_id: str
    client_id: str
    client_name: str
    unlisted: Annotated[bool, about("The client chose its name itself.")]
    client_host: Annotated[str | None, about("Where its metadata document lies.")] = None
    returns_to: str | None = None
    created_at: int
    scopes: list[GrantedScope]
    resources: list[str]


class ConsentList(Reply):
    consents: list[GivenConsent]


class ConsentRemoval(Body):
    consent_id: str


def asking(call: Call, client: KnownClient, wanted: Wanted, uri: str | None) -> screens.Asking:
    app = call.apps[client.bundle_id]
    return screens.Asking(
        client_name=client.name,
        unlisted=client.is_unlisted,
        client_host=urlsplit(client.id).hostname,
        returns_to=_host(uri),
        local=bool(uri and clients.is_local(uri)),
        first_party=not client.settings.third_party,
        resource=wanted.resource,
        scopes=[screens.Scope(it, _sentence(app, wanted.resource, it)) for it in wanted.scopes],
    )


def require(
    call: Call,
    caller: Caller,
    client: KnownClient,
    wanted: Wanted,
    uri: str | None,
    *,
    given: bool,
    always_ask: bool,
) -> str | None:
    """The stamp of the consent that covers this request, if the client needs one."""
    if not client.settings.third_party:
        return None
    user, resource = caller.user, wanted.resource or ""
    consent_id = consents.id_of(call.keys, user, client.id)
    earlier = consents.get(call.tx, caller.account_key, user, consent_id)
    granted = earlier.granted if earlier and _still_speaks(earlier, user, client) else {}
    returns_to = _host(uri)
    if client.is_unlisted and earlier and granted and earlier.returns_to != returns_to:
        # It could show a host that the user trusts, and then have the next code sent to its own.
        hosts = [*str(earlier.returns_to).split(", "), str(returns_to)]
        returns_to, always_ask = ", ".join(dict.fromkeys(hosts)), True
    if not given:
        if always_ask or resource not in granted or not {*wanted.scopes} <= {*granted[resource]}:
            raise WrongState("The user must agree first. Ask, and send consent.", reason="consent")
        return user.consents[consent_id]
    if not granted:
        # Its sessions end with it, as they may hold more than the new one will show.
        user.consents.pop(consent_id, None)
    granted[resource] = list(dict.fromkeys([*granted.get(resource, []), *wanted.scopes]))
    consent = Consent(
        owner_id=user.user_id,
        client_id=client.id,
        client_stamp=client.stamp,
        client_name=client.name,
        returns_to=returns_to,
        granted=granted,
        created_at=int(call.now),
        device_id=caller.session.device_id,
        password_stamp=user.password_stamp,
    )
    stamp = consents.put(call.tx, call.keys, caller.account_key, user, consent)
    call.tx.put(user_key(caller.account_key), user)
    return stamp


def _still_speaks(consent: Consent, user: User, client: KnownClient) -> bool:
    """One that an intruder gave must not let their client back in when the owner follows a link."""
    device_is_known = consent.device_id is None or user.device(consent.device_id) is not None
    is_same = (consent.client_stamp, consent.password_stamp) == (client.stamp, user.password_stamp)
    return device_is_known and is_same


def listed(call: Call, caller: Caller) -> list[GivenConsent]:
    return [
        GivenConsent(
            consent_id=consent_id,
            client_id=one.client_id,
            client_name=one.client_name,
            unlisted=one.client_stamp == UNLISTED,
            client_host=urlsplit(one.client_id).hostname,
            returns_to=one.returns_to,
            created_at=one.created_at,
            scopes=[
                GrantedScope(scope, _sentence(caller.app, resource, scope), resource or None)
                for resource, scopes in one.granted.items()
                for scope in scopes
            ],
            resources=list(filter(None, one.granted)),
        )
        for consent_id, one in consents.of(call.tx, caller.account_key, caller.user).items()
    ]


@route("consents", token=True, read_only=True)
def list_consents(call: Call, body: Body) -> ConsentList:
    """What the user has allowed other people's clients, newest first."""
    return ConsentList(listed(call, callers.by_token(call)))


@route("removeConsent", token=True, refusals=(WrongState,))
def remove_consent(call: Call, body: ConsentRemoval) -> Reply:
    """Withdraw a consent, which ends that client's sessions."""
    caller = callers.by_token(call)
    if body.consent_id not in caller.user.consents:
        raise WrongState("consentId is not a consent of this account. See /consents.")
    callers.hold(call, caller)
    consents.remove(call.tx, caller.account_key, caller.user, body.consent_id)
    call.tx.put(user_key(caller.account_key), caller.user)
    sessions.tidy(call, caller.account_key)
    return Reply()


def _sentence(app: App, resource: str | None, scope: str) -> str | None:
    return app.apis[resource].scopes.get(scope) if resource in app.apis else None


def _host(uri: str | None) -> str | None:
    if uri is None:
        return None
    parts = urlsplit(uri)
    return parts.hostname if parts.scheme in ("http", "https") else f"{parts.scheme}:"
