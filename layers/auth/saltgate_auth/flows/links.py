"""/links, /addLink and /removeLink."""

from typing import Annotated

from ..accounts import links, notices
from ..call import Call
from ..delivery.wording import Kind
from ..errors import AccountExists, WrongCode, WrongState
from ..fields import Body, Reply, about
from ..login import callers, offered, reauthentication
from ..login.changes import Change, Changed, Sparing
from ..login.request import ProviderAnswer
from ..routes import route
from ..settings.apps import App
from ..store.links import Link


class KnownLink(Reply):
    link_id: str
    provider: str
    name: Annotated[str, about("The provider's, to show.")]
    created_at: int
    email: Annotated[str | None, about("As the provider gave it. It proves nothing.")] = None


class LinkList(Reply):
    links: list[KnownLink]


class NewLink(Body):
    provider: ProviderAnswer


class LinkRemoval(Sparing, kw_only=True):
    link_id: str


@route("links", token=True, read_only=True)
def list_links(call: Call, body: Body) -> LinkList:
    """The account's links to providers."""
    caller = callers.by_token(call)
    return LinkList([described(caller.app, link) for link in caller.user.links])


@route("addLink", token=True, proof=True, refusals=(AccountExists, WrongCode, WrongState))
def add_link(call: Call, body: NewLink) -> KnownLink:
    """Let a provider open the account. Start it with the purpose link."""
    from ..providers.identify import identify  # The other two routes do not pay for loading it.

    caller = reauthentication.require(call)
    user, session_id = caller.user, caller.session.session_id
    identity = identify(call, body.provider, "link", user.bundle_id, session_id)
    if links.of(user, identity) is None:
        title = offered.title(caller.app, identity.provider)
        notices.tell(call, user, Kind.LINK_ADDED, provider=title)
    link = links.add(call.tx, call.keys, caller.account_key, user, identity, call.device_id)
    return described(caller.app, link)


@route("removeLink", token=True, proof=True, dry_run=True, refusals=(WrongState,))
def remove_link(call: Call, body: LinkRemoval) -> Changed:
    """Remove a link, and end the other sessions that it made."""
    caller = reauthentication.require(call)
    user, change = caller.user, Change.by(call, caller, body)
    gone = [link for link in user.links if link.id == body.link_id]
    if not gone:
        raise WrongState("linkId is not a link of this account. See /links.")
    change.take_links(gone)
    user.void_codes()
    change.sweep()
    return change.finish()


def described(app: App, link: Link) -> KnownLink:
    title = offered.title(app, link.provider)
    return KnownLink(link.id, link.provider, title, link.created_at, link.email)
