"""/startProvider and /callback: the way to an outside provider, and back."""

import re
from typing import Annotated

from ..accounts import links
from ..call import Call
from ..errors import BadProof, BadRequest, Forbidden
from ..fields import Body, Reply, about
from ..login import callers
from ..oauth import parameters
from ..oauth.clients import is_registered
from ..oauth.screens import SentBack
from ..providers import browser, native, records
from ..providers.records import Purpose, Use
from ..providers.types.oauth import Answer
from ..routes import route
from ..settings.apps import App
from ..store.links import Identity

_QUERY = re.compile(r"(/?\?[!\"$-~]{0,2000}|/)?")


class StartRequest(Body):
    provider: Annotated[str, about("Its id in the app's settings.")]
    bundle_id: str | None = None
    purpose: Annotated[Purpose, about("`link` and `confirm` need a token.")] = "login"
    return_to: Annotated[str | None, about("The stack's page, or one of `return_uris`.")] = None
    native: Annotated[bool, about("For a phone's own login sheet.")] = False
    in_we_chat: Annotated[bool, about("Whether the browser is WeChat's own.")] = False


class Started(Reply):
    url: Annotated[str | None, about("Where to send the browser.")] = None
    nonce: Annotated[str | None, about("With `native`: for the ID token, good once.")] = None


class CallbackRequest(parameters.Parameters):
    state: str = ""
    code: str | None = None
    error: str | None = None
    iss: str | None = None
    user: str | None = None


@route("startProvider", token="optional", refusals=(Forbidden,))
def start_provider(call: Call, body: StartRequest) -> Started:
    """Start a login at a provider, in a browser or on a phone."""
    call.check_proofs()
    bundle_id, session_id = body.bundle_id, ""
    if body.purpose != "login":
        caller = callers.by_token(call, callers.Access.ANY)
        bundle_id, session_id = caller.user.bundle_id, caller.session.session_id
    bundle_id, app = call.choose_app(bundle_id)
    use = Use(
        bundle_id=bundle_id,
        provider=body.provider,
        purpose=body.purpose,
        device_id=call.device_id,
        session_id=session_id,
    )
    if body.native:
        return Started(nonce=native.start(call, use))
    if call.device_id is None:
        raise BadProof("A login in a browser is bound to a device. Send a DPoP header.")
    return_to = _return_to(call, body.return_to, bundle_id, app)
    return Started(url=browser.start(call, use, return_to, in_wechat=body.in_we_chat))


def _return_to(call: Call, asked: str | None, bundle_id: str, app: App) -> str:
    """No other path of ours will do: a redirect there would carry the result along."""
    page = call.request.public_url
    if asked is None:
        return f"{page}/?bundleId={bundle_id}"
    is_page = asked.startswith(page) and _QUERY.fullmatch(asked.removeprefix(page))
    if is_page or is_registered(asked, app.return_uris):
        return asked
    raise BadRequest(
        "returnTo must be this service's own page, or exactly one of the app's return_uris.",
        reason="returnTo",
    )


@route("callback", dialect="browser", dpop=False, refusals=(SentBack,))
def callback(call: Call, sent: CallbackRequest) -> SentBack:
    """Take a provider's answer, and redirect to `returnTo` with `#result=` or `#error=`."""

    def is_linked(identity: Identity) -> bool:
        return links.holder(call.tx, call.keys, identity) is not None

    trip = call.tx.get(records.trip_key(call, sent.state))
    if trip is None:
        raise SentBack(f"{call.request.public_url}/#error=expired")
    try:
        browser.arrive(call, sent.state, trip, call.request.url.rpartition("/")[2])
        if sent.error or not sent.code:
            raise browser.without_code(sent.error)
        result = browser.finish(call, trip, Answer(sent.code, sent.iss, sent.user), is_linked)
    except browser.Ended as ended:
        raise SentBack(f"{trip.return_to}#error={ended.error}") from None
    return SentBack(f"{trip.return_to}#result={result}")
