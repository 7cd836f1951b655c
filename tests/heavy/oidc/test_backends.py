"""Libraries that are not ours check our tokens, knowing only the issuer's URL."""

import itertools
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import jwt
import pytest
from authlib.integrations.requests_client import OAuth2Session

from saltgate_local.server import running
from saltgate_local.stack import Stack
from tests.heavy.oidc.provider import SECRET, SETTINGS, node
from tests.support.tls import Certificate, in_front_of
from tests.support.wire import new_user

STEPS = ["a", "a,b", "b,a", "b"]


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")


def pyjwt_for(url):
    found = httpx.get(f"{url}/.well-known/openid-configuration", timeout=30).json()
    keys = jwt.PyJWKClient(found["jwks_uri"])

    def check(token):
        key = keys.get_signing_key_from_jwt(token)
        return jwt.decode(token, key, ["RS256"], audience="demo", issuer=url)

    return check


def test_pyjwt_accepts_a_jwt(provider):
    _, client = provider.member()
    assert pyjwt_for(provider.url)(client.jwt())["sub"] == client.me().user_id


def test_authlib_introspects(provider):
    _, client = provider.member()
    token = client.jwt()
    with OAuth2Session("server", SECRET) as backend:
        answer = backend.introspect_token(f"{provider.url}/introspect", token).json()
        assert (answer["active"], answer["sub"]) == (True, client.me().user_id)
        client.logout()
        answer = backend.introspect_token(f"{provider.url}/introspect", token).json()
        assert answer == {"active": False}


def test_aws_jwt_verify_accepts_a_jwt_of_its_app(tmp_path):
    certificate, roots = Certificate(tmp_path), tmp_path / "roots.pem"
    roots.write_bytes(certificate.pem)
    with Stack() as stack, running(stack) as plain, in_front_of(plain, certificate) as url:
        ours, other = (new_user(stack, app=app, alg=None) for app in ("demo", "demo-hmac"))
        # The library fetches keys only over HTTPS, and that address is known only now.
        stack.environ["PUBLIC_URL"] = url
        stack.services = stack.new_services()
        tokens = [
            it.call("refresh", {"refreshToken": it.session["refreshToken"], "jwt": True}).ok()[
                "jwt"
            ]
            for it in (ours, other)
        ]
        assert stack.request("GET", "/.well-known/jwks.json").status == 200
        with node("aws-jwt-verify.mjs", url, "demo", *tokens, NODE_EXTRA_CA_CERTS=roots) as script:
            verdicts = script.stdout.read().split()
    assert verdicts == [ours.session["userId"], "JwtInvalidAudienceError"]


class Deployment:
    """While a stack is being updated, a request may meet the old settings or the new."""

    def __init__(self, *stacks):
        self.stacks = stacks
        self._random = random.Random(0)

    def __getattr__(self, name):
        return getattr(self._random.choice(self.stacks), name)


def test_the_signing_key_is_replaced_under_traffic(tmp_path):
    with ExitStack() as opened:
        stacks = [opened.enter_context(Stack({"SigningKeys": keys}, tmp_path)) for keys in STEPS]
        for stack in stacks:
            stack.apply(SETTINGS, {"SECRET": SECRET})
        deployment = Deployment(stacks[0])
        url = opened.enter_context(running(deployment))
        http = opened.enter_context(httpx.Client(base_url=url, timeout=30))
        session = new_user(stacks[0], alg=None).session
        backend, issued, done = pyjwt_for(url), [], threading.Event()
        progress = threading.Semaphore(0)

        def is_active(token):
            form = {"token": token, "client_id": "server", "client_secret": SECRET}
            return http.post("/introspect", data=form).raise_for_status().json()["active"]

        def traffic(refresh_token):
            try:
                while not done.is_set():
                    reply = http.post("/refresh", json={"refreshToken": refresh_token, "jwt": True})
                    pair = reply.raise_for_status().json()["data"]
                    refresh_token = pair["refreshToken"]
                    assert backend(pair["jwt"])["sub"] == session["userId"]
                    assert is_active(pair["jwt"])
                    issued.append(pair["jwt"])
                    progress.release()
            finally:
                progress.release(1000)

        def serve_from(*live):
            deployment.stacks = live
            while progress.acquire(blocking=False):
                pass
            for _ in range(8):
                if not running_traffic.done():
                    progress.acquire(timeout=30)

        with ThreadPoolExecutor(1) as pool:
            running_traffic = pool.submit(traffic, session["refreshToken"])
            try:
                serve_from(stacks[0])
                for old, new in itertools.pairwise(stacks):
                    # The oldest token works until the last step, which waits for it to expire.
                    assert is_active(issued[0])
                    serve_from(old, new)
                    serve_from(new)
                    backend = pyjwt_for(url)  # The operator waits until caches have run out.
            finally:
                done.set()
            running_traffic.result()

        kids = [jwt.get_unverified_header(token)["kid"] for token in issued]
        assert len(issued) >= 7 * 8
        assert len(set(kids)) == 2
        assert [key["kid"] for key in http.get("/.well-known/jwks.json").json()["keys"]] == kids[
            -1:
        ]
        assert not is_active(issued[0])


def test_the_local_signing_key_outlasts_a_restart(tmp_path):
    published = []
    for folder in ("one", "one", "another"):
        with Stack(data_dir=tmp_path / folder) as stack:
            published.append(stack.request("GET", "/.well-known/jwks.json").body)
    assert published[0] == published[1] != published[2]
