"""What is particular to each type of provider."""

import json
import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from joserfc import jws
from joserfc.jwk import ECKey

from saltgate_auth import outbound
from saltgate_auth.settings.providers import Provider
from tests.server.providers.steps import JOY, TYPES, causes, has_no_account, is_refused, log_in
from tests.support.outside import answers
from tests.support.provider import (
    CLIENT_ID,
    ENVIRON,
    SECRET,
    TENANT,
    MockProvider,
    callback,
    fragment_of,
    query_of,
    start,
)

GMAIL = {"email": "joy@gmail.com", "email_verified": True}
UNVERIFIED = {"email_verified": False}
PERSONAL, OTHER_TENANT = "9188040d-6c67-4c5b-b112-36a304b66dad", TENANT.replace("1", "a")
FAILED = {"error": "failed"}

# For each type and `trust_email`: claims that are trusted, and claims that are not.
TRUST = {
    ("oidc", False): ([], [JOY]),
    ("oidc", True): (
        [JOY],
        [
            JOY | UNVERIFIED,
            JOY | {"email_verified": "false"},
            JOY | {"email_verified": None},
            JOY | {"email": "+447911123456"},
            JOY | {"email": "\N{KELVIN SIGN}im@example.org"},
            JOY | {"email": ["joy@example.org"]},
        ],
    ),
    ("google", False): (
        [GMAIL, JOY | {"hd": "example.org"}],
        [JOY, GMAIL | UNVERIFIED, JOY | {"email": "joy@notgmail.com"}],
    ),
    ("google", True): ([JOY], [JOY | UNVERIFIED]),
    ("apple", False): (
        [JOY, JOY | {"email_verified": "true"}],
        [JOY | {"email_verified": "false"}],
    ),
    ("microsoft", False): (
        [JOY | {"xms_edov": True}, JOY | {"xms_edov": "1"}],
        [JOY, JOY | {"xms_edov": "0"}, JOY | {"xms_edov": False}],
    ),
    ("microsoft", True): ([], [{"email": JOY["email"]}]),
    ("github", False): ([], [JOY]),
    ("github", True): ([JOY], [JOY | UNVERIFIED, {}]),
    ("facebook", False): ([], [JOY]),
    ("facebook", True): ([JOY], [{}]),
    ("wechat", True): ([], [JOY]),
}


@pytest.mark.parametrize(("type", "trust_email"), TRUST)
def test_whose_address_is_trusted(mock_of, visitor, type, trust_email):
    mock, (trusted, others) = mock_of(type, trust_email=trust_email), TRUST[type, trust_email]
    for sub, claims in enumerate(trusted + others):
        offer = mock.offer(visitor, sub=str(sub), **claims)
        answer = visitor.call("login", {"bundleId": "demo", "provider": offer})
        assert answer.data.get("step") == (None if sub < len(trusted) else "contact"), claims
        assert answer.rc in (0, 40009)


@pytest.mark.parametrize("type", TYPES)
def test_the_real_urls_are_the_providers_own(stack, visitor, clock, type, monkeypatch):
    """With no base_url. Each request is noted, and then sent to the mock in its place."""
    hosts = {
        "oidc": {"id.example.com"},
        "google": {"accounts.google.com"},
        "apple": {"appleid.apple.com"},
        "microsoft": {"login.microsoftonline.com"},
        "github": {"github.com", "api.github.com"},
        "facebook": {"www.facebook.com", "graph.facebook.com"},
        "wechat": {"open.weixin.qq.com", "api.weixin.qq.com"},
    }[type]
    real, urls = outbound.request, []
    with MockProvider(clock, type) as mock:
        loopback, mock.url = mock.url, f"https://{min(hosts)}"

        def request(method, url, **options):
            urls.append(url)
            return real(method, f"{loopback}/{url.split('/', 3)[3]}", **options)

        monkeypatch.setattr(outbound, "request", request)
        stack.apply(mock.settings(base_url=None), mock.environ)
        urls.append(start(visitor).ok()["url"])
        log_in(visitor, mock.offer(visitor)).ok()
    assert {urlsplit(url)[:2] for url in urls} == {("https", host) for host in hosts}


@pytest.mark.parametrize("type", TYPES[1:])
def test_a_link_does_not_depend_on_replaced_urls(mock_of, visitor, type):
    first = log_in(visitor, mock_of(type).offer(visitor)).ok()
    assert log_in(visitor, mock_of(type).offer(visitor)).ok()["userId"] == first["userId"]


def test_the_issuers_in_links_never_change():
    issuers = [
        Provider(type=t, client_id="c", issuer="https://a.example/").subject("1") for t in TYPES
    ]
    assert [issuer for issuer, _ in issuers] == [
        "https://a.example",
        "https://accounts.google.com",
        "https://appleid.apple.com",
        "https://login.microsoftonline.com",
        "https://github.com",
        "https://www.facebook.com",
        "https://open.weixin.qq.com",
    ]


def test_the_same_subject_at_another_issuer_is_another_person(mock_of, visitor):
    first = log_in(visitor, mock_of().offer(visitor)).ok()
    assert log_in(visitor, mock_of().offer(visitor)).ok()["userId"] != first["userId"]


def test_userinfo_fills_in_an_address_for_the_same_subject_only(corp, visitor):
    corp.userinfo = JOY | {"sub": "another"}
    assert corp.visit(visitor) == FAILED
    corp.userinfo = {"email": "unverified@example.org"}
    log_in(visitor, corp.offer(visitor, sub="2", email_verified=None)).ok()
    assert not visitor.me().ok()["contact"]
    corp.userinfo = JOY
    log_in(visitor, corp.offer(visitor)).ok()
    assert visitor.me().ok()["contact"]


def test_the_secret_goes_in_the_form_if_the_provider_wants_it_there(corp, visitor):
    corp.discovery["token_endpoint_auth_methods_supported"] = ["client_secret_post"]
    corp.offer(visitor, **JOY)
    assert SECRET.encode() in next(one.body for one in corp.received if one.path == "/token")


def test_googles_issuer_may_lack_its_scheme(mock_of, visitor):
    google = mock_of("google")
    assert "result" in google.visit(visitor, iss=google.url.removeprefix("http://"))


def test_microsofts_issuer_must_hold_the_tokens_own_tenant(mock_of, visitor):
    mock = mock_of("microsoft")
    for tenant in (OTHER_TENANT, "{tenantid}", "common"):
        assert mock.visit(visitor, iss=f"{mock.url}/{tenant}/v2.0") == FAILED
    assert mock.visit(visitor, tid="{tenantid}") == mock.visit(visitor, oid=None) == FAILED
    people = [{}, {"sub": "2", "oid": "1"}, {"tid": OTHER_TENANT}]
    one, same, other = (log_in(visitor, mock.offer(visitor, **it)).ok()["userId"] for it in people)
    assert one == same != other


def test_a_microsoft_key_for_one_tenant_signs_for_no_other(mock_of, visitor):
    mock = mock_of("microsoft")
    key = {**mock.key.jwk, "kid": mock.kid, "issuer": f"{mock.url}/{PERSONAL}/v2.0"}
    mock.at["/keys"] = answers({"keys": [key]})
    assert mock.visit(visitor) == FAILED
    assert "result" in mock.visit(visitor, tid=PERSONAL)


@pytest.mark.parametrize(
    ("tenant", "outsider"), [(TENANT, OTHER_TENANT), ("organizations", PERSONAL)]
)
def test_microsofts_tenant_keeps_others_out(mock_of, visitor, tenant, outsider):
    mock = mock_of("microsoft", tenant=tenant)
    assert mock.visit(visitor, tid=outsider) == FAILED
    assert "result" in mock.visit(visitor)


def test_github_errs_with_200_and_has_several_addresses(mock_of, visitor, log):
    github = mock_of("github")
    emails = [
        {"email": "a@example.org", "primary": True},
        {"email": "b@example.org", "verified": True},
    ]
    paused = visitor.call("login", {"provider": github.offer(visitor, emails=emails)})
    assert paused.data["suggested"] == "b@example.org"
    github.at["/login/oauth/access_token"] = answers({"error": "incorrect_client_credentials"})
    assert github.visit(visitor) == FAILED
    assert causes(log()) == ["incorrect_client_credentials"]


def _sent_to(mock, path):
    return [dict(parse_qsl(one.body.decode())) for one in mock.received if one.path == path]


def test_apple_gets_a_signed_secret_and_only_its_name_is_taken_unsigned(stack, mock_of, visitor):
    apple = mock_of("apple")
    url = start(visitor).ok()["url"]
    assert query_of(url)["response_mode"] == "form_post"
    user = json.dumps({"name": {"firstName": "Joy", "lastName": "李"}, "email": "x@example.org"})
    back = callback(stack, "corp", "POST", user=user, **apple.approve(url, **JOY)).deliver()
    log_in(visitor, fragment_of(back)).ok()
    assert visitor.with_token("links").ok()["links"][0]["email"] == JOY["email"]
    assert visitor.with_token("profile", {"profile": {}}).ok()["profile"]["name"] == "Joy 李"

    (sent,) = _sent_to(apple, "/auth/token")
    secret = jws.deserialize_compact(sent["client_secret"], ECKey.import_key(ENVIRON["APPLE_KEY"]))
    claims = json.loads(secret.payload)
    assert (secret.protected["kid"], claims["iss"]) == ("KEY1234567", "TEAM123456")
    assert (claims["sub"], claims["aud"]) == (CLIENT_ID, "https://appleid.apple.com")


def test_apples_token_is_revoked_when_its_link_goes(mock_of, phone):
    apple = mock_of("apple", native_client_ids=["com.example.app"])
    offer = apple.native(phone, purpose="link", aud="com.example.app")
    anothers = offer | {"code": apple.code(aud="com.example.app", sub="2")}
    assert is_refused(phone.with_password("addLink", provider=anothers))
    offer["code"] = apple.code(aud="com.example.app")
    link_id = phone.with_password("addLink", provider=offer).ok()["linkId"]
    phone.with_token("removeLink", {"linkId": link_id, "dryRun": True}).ok()
    assert _sent_to(apple, "/auth/revoke") == []
    phone.with_password("removeLink", linkId=link_id).ok()
    (sent,) = _sent_to(apple, "/auth/revoke")
    assert (sent["client_id"], sent["token"][:8]) == ("com.example.app", "refresh-")


@pytest.mark.parametrize("status", [200, 400, 503])
def test_a_deletion_stands_whatever_apple_answers(stack, mock_of, visitor, log, status):
    apple = mock_of("apple")
    apple.at["/auth/revoke"] = answers(status=status)
    log_in(visitor, apple.offer(visitor, **JOY)).ok()
    visitor.with_token("deleteAccount").ok()
    assert len(_sent_to(apple, "/auth/revoke")) == 1
    assert causes(log()) == ([] if status == 200 else [f"Status{status}"])
    assert has_no_account(stack)


@pytest.fixture
def wechat(stack, mock_of):
    mock = mock_of("wechat")
    tables = (
        f'[apps.demo.providers.corp.{name}]\nclient_id = "{name}"\nsecret_env = "PROVIDER_SECRET"\n'
        for name in ("official_account", "mobile_app", "mini_program")
    )
    stack.apply(mock.settings() + "".join(tables), mock.environ)
    return mock


def test_wechat_has_a_url_for_a_desktop_and_one_for_inside(wechat, visitor):
    for inside, path, appid, scope in [
        (False, "/connect/qrconnect", CLIENT_ID, "snsapi_login"),
        (True, "/connect/oauth2/authorize", "official_account", "snsapi_userinfo"),
    ]:
        url = start(visitor, inWeChat=inside).ok()["url"]
        asked = query_of(url)
        assert (urlsplit(url).path, asked["appid"], asked["scope"]) == (path, appid, scope)
        assert url.endswith("#wechat_redirect")
        assert re.fullmatch("[A-Za-z0-9]{32,128}", asked["state"])
        callback(visitor.stack, "corp", **wechat.approve(url)).deliver()
        assert query_of(wechat.received[-2].path)["appid"] == appid


def test_wechat_links_by_openid_and_by_a_unionid_that_comes_later(wechat, visitor):
    def by(app, **claims):
        return log_in(visitor, wechat.native(visitor, **claims) | {"appId": app}).ok()["userId"]

    joy = log_in(visitor, wechat.offer(visitor, nickname="小乐")).ok()["userId"]
    assert visitor.with_token("profile", {"profile": {}}).ok()["profile"] == {"name": "小乐"}
    assert by("mobile_app") != joy, "an openid holds for one appid"
    assert log_in(visitor, wechat.offer(visitor, unionid="u")).ok()["userId"] == joy
    assert by("mini_program", sub="7", unionid="u") == joy
    assert wechat.paths()[-1] == "/sns/jscode2session"
    assert log_in(visitor, wechat.native(visitor)).data == {"reason": "native"}


def test_wechats_refusals_and_that_its_secret_is_never_logged(mock_of, visitor, log):
    wechat = mock_of("wechat")
    assert wechat.visit(visitor, is_snapshotuser=1) == wechat.visit(visitor, sub="") == FAILED
    offer = wechat.native(visitor)
    log_in(visitor, offer).ok()
    assert is_refused(log_in(visitor, offer))
    assert is_refused(log_in(visitor, offer | {"code": "made-up"}))
    wechat.at["/sns/oauth2/access_token"] = answers({"errcode": -1, "errmsg": SECRET})
    assert wechat.visit(visitor) == {"error": "unavailable"}
    wechat.go_down()
    down = log_in(visitor, wechat.native(visitor))
    lines = log()
    assert (down.rc, "errcode40029" in causes(lines)) == (20001, True)
    assert SECRET not in json.dumps(lines) + down.info


def test_made_up_codes_use_up_the_senders_limit_and_not_the_apps(make_stack, clock, visitor):
    visitor.stack = make_stack(AddressLimit=2)
    with MockProvider(clock, "wechat") as wechat:
        visitor.stack.apply(wechat.settings(), wechat.environ)
        offers = ({"id": "corp", "code": code} for code in "abc")
        assert [log_in(visitor, offer).rc for offer in offers] == [40005, 40005, 30004]
        assert len(wechat.paths()) == 2
