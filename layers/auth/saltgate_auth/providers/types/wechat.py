"""Its URLs hold the secret, so none may reach a log or an error."""

import msgspec

from ...errors import BadRequest
from ...settings.providers import Provider, WeChatApp
from ..asking import ask, with_query
from ..failures import Nonsense, Rejected
from ..offer import Offer
from ..records import Trip
from .oauth import Answer, OAuth, Person

_OPEN, _API = "https://open.weixin.qq.com/connect", "https://api.weixin.qq.com/sns"


class _User(msgspec.Struct):
    openid: str
    unionid: str | None = None
    access_token: str | None = None
    is_snapshotuser: int = 0
    nickname: str | None = None
    headimgurl: str | None = None


class Type(OAuth):
    native_field = "code"

    def browser_client(self, *, in_wechat: bool) -> str:
        inside = self.settings.official_account
        return (inside if inside and in_wechat else self.settings).client_id

    def authorization_url(self, trip: Trip, state: str, **more: str) -> str:
        is_inside = self._app_of(trip) is self.settings.official_account
        # WeChat insists on this order.
        query = {
            "appid": trip.client_id,
            "redirect_uri": trip.redirect_uri,
            "response_type": "code",
            "scope": "snsapi_userinfo" if is_inside else "snsapi_login",
            "state": state,
        }
        path = "oauth2/authorize" if is_inside else "qrconnect"
        return f"{with_query(self.url(f'{_OPEN}/{path}'), query)}#wechat_redirect"

    def from_browser(self, trip: Trip, answer: Answer) -> Person:
        return self._by_code(self._app_of(trip), answer.code)

    def from_phone(self, offer: Offer) -> Person:
        """A provider with no further app may itself be a mobile app."""
        further = list(filter(None, [self.settings.mobile_app, self.settings.mini_program]))
        apps: list[Provider | WeChatApp] = [*further] or [self.settings]
        named = [app for app in apps if offer.app_id in (None, app.client_id)]
        if len(named) != 1:
            raise BadRequest(
                "provider.appId must name this provider's mobile_app or mini_program, "
                "as the settings have it.",
                reason="native",
            )
        return self._by_code(named[0], offer.code or "")

    def _app_of(self, trip: Trip) -> Provider | WeChatApp:
        inside = self.settings.official_account
        return inside if inside and inside.client_id == trip.client_id else self.settings

    def _by_code(self, app: Provider | WeChatApp, code: str) -> Person:
        is_mini = app is self.settings.mini_program
        path, field = ("jscode2session", "js_code") if is_mini else ("oauth2/access_token", "code")
        query = {"appid": app.client_id, "secret": app.secret, field: code}
        query["grant_type"] = "authorization_code"
        user = ask(with_query(self.url(f"{_API}/{path}"), query), _User)
        person = _person(app.client_id, user)
        if user.access_token:
            person.in_full = lambda: self._with_name(app.client_id, user)
        return person

    def _with_name(self, appid: str, user: _User) -> Person:
        query = {"access_token": user.access_token, "openid": user.openid}
        more = ask(with_query(self.url(f"{_API}/userinfo"), query), _User)
        if more.openid != user.openid:
            raise Rejected("UserinfoSubject")
        return _person(appid, msgspec.structs.replace(more, unionid=user.unionid or more.unionid))


def _person(appid: str, user: _User) -> Person:
    if user.is_snapshotuser:  # A stand-in, for someone who has not agreed to log in.
        raise Rejected("SnapshotUser")
    if not user.openid:
        raise Nonsense("BadSubject")
    # `unionid` spans the apps, but may appear only later.
    ids = [*filter(None, [user.unionid]), f"{appid}:{user.openid}"]
    return Person(ids=ids, profile={"name": user.nickname, "picture": user.headimgurl})
