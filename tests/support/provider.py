"""An outside provider on loopback, which signs whatever a test asks it to."""

import hashlib
import hmac
import json
import secrets
from base64 import b64encode
from urllib.parse import parse_qsl, urlencode, urlsplit

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import ec

from tests.support.outside import Outside, answers
from tests.support.wire import Key, Prepared, present, sha256

CLIENT_ID, SECRET = "our-client", "our-secret-at-the-provider"
TENANT = "11111111-2222-3333-4444-555555555555"
DISCOVERY = "/.well-known/openid-configuration"
APPLE_KEY = ec.generate_private_key(ec.SECP256R1())
ENVIRON = {
    "PROVIDER_SECRET": SECRET,
    "APPLE_KEY": APPLE_KEY.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    ).decode(),
}


def query_of(url):
    return dict(parse_qsl(urlsplit(url).query))


def fragment_of(reply):
    assert reply.status == 303, reply.body
    return dict(parse_qsl(urlsplit(reply.headers["Location"]).fragment))


def start(device, provider="corp", purpose="login", **fields):
    body = {"bundleId": device.account.app, "provider": provider, "purpose": purpose, **fields}
    send = device.call if purpose == "login" else device.with_token
    return send("startProvider", body)


def callback(stack, provider, method="GET", **answer):
    """The request of a browser that comes back."""
    target, form = f"/callback/{provider}", urlencode(present(answer))
    if method == "GET":
        return Prepared(stack, "GET", f"{target}?{form}", {}, b"")
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    return Prepared(stack, "POST", target, headers, form.encode())


def provider_table(app, provider, type, url, **more):
    keys = {"type": type, "client_id": CLIENT_ID, "secret_env": "PROVIDER_SECRET"}
    keys["issuer" if type == "oidc" else "base_url"] = url
    if type == "apple":
        keys |= {"team_id": "TEAM123456", "key_id": "KEY1234567", "secret_env": "APPLE_KEY"}
    lines = (f"{key} = {json.dumps(value)}\n" for key, value in present(keys | more).items())
    return f'[apps."{app}".providers.{provider}]\n{"".join(lines)}'


class MockProvider(Outside):
    """Speaks as the `type` does. It takes a code again and again, so that only we can refuse it."""

    environ = ENVIRON

    def __init__(self, clock, type="oidc"):
        super().__init__(self._answer)
        self.clock, self.type = clock, type
        self.rotate()
        self.discovery = {}
        # What /userinfo, or its like, adds to the claims.
        self.userinfo = {}
        self._grants = {}

    def rotate(self):
        self.key, self.kid = Key("ES256"), secrets.token_hex(4)

    def settings(self, app="demo", provider="corp", **more):
        """The provider's part of a settings file."""
        return provider_table(app, provider, self.type, self.url, **more)

    def id_token(self, header=None, **claims):
        now = int(self.clock.now())
        usual = {"iss": self.url, "sub": "1", "aud": CLIENT_ID, "iat": now, "exp": now + 300}
        if self.type == "microsoft":
            tenant = claims.get("tid", TENANT)
            usual |= {"iss": f"{self.url}/{tenant}/v2.0", "tid": tenant}
            usual["oid"] = claims.get("sub", "1")
        return self.key.jws({"kid": self.kid, **(header or {})}, usual | claims)

    def code(self, asked=None, **claims):
        code = secrets.token_hex(16)
        self._grants[code] = asked or {}, claims
        return code

    def approve(self, url, **claims):
        """What the browser brings back from the provider."""
        asked = query_of(url)
        return {"state": asked["state"], "code": self.code(asked, **claims)}

    def visit(self, device, provider="corp", purpose="login", **claims):
        """The fragment that the browser ends on."""
        answer = self.approve(start(device, provider, purpose).ok()["url"], **claims)
        method = "POST" if self.type == "apple" else "GET"
        return fragment_of(callback(device.stack, provider, method, **answer).deliver())

    def offer(self, device, provider="corp", purpose="login", **claims):
        """The `provider` field after a login in a browser."""
        return {"result": self.visit(device, provider, purpose, **claims)["result"]}

    def native(self, device, provider="corp", purpose="login", **claims):
        """The `provider` field after a login on a phone."""
        if self.type == "wechat":
            return {"id": provider, "code": self.code(**claims)}
        nonce = start(device, provider, purpose, native=True).ok()["nonce"]
        return {"id": provider, "idToken": self.id_token(**{"nonce": nonce} | claims)}

    def paths(self):
        """Those asked for since the last look."""
        asked, self.received[:] = [urlsplit(one.path).path for one in self.received], []
        return asked

    def _answer(self, handler):
        path, last = urlsplit(handler.path).path, self.received[-1]
        sent = query_of(handler.path) | dict(parse_qsl(last.body.decode()))
        authorization = last.headers.get("authorization", "")
        if behaviour := self.at.get(path):
            return behaviour(handler)
        if path.endswith(DISCOVERY):
            content = self._discovery(path.removesuffix(DISCOVERY))
        elif path.endswith(("/keys", "/jwks/")):
            content = {"keys": [{**self.key.jwk, "kid": self.kid}]}
        elif path.endswith(("token", "/jscode2session")):
            content = self._tokens(path, sent, authorization)
        elif path.endswith("/revoke"):
            content = {}
        else:
            content = self._user(path, sent, sent.get("access_token") or authorization[7:])
        refused = "error" in content and self.type != "github"
        return answers(json.dumps(content, ensure_ascii=False).encode(), 400 if refused else 200)(
            handler
        )

    def _discovery(self, path):
        for shared in ("/common/", "/organizations/"):
            path = path.replace(shared, "/{tenantid}/")
        names = {"authorization_endpoint": "authorize", "token_endpoint": "token"}
        names |= {"jwks_uri": "keys", "userinfo_endpoint": "userinfo"}
        urls = {name: f"{self.url}/{end}" for name, end in names.items()}
        return present({"issuer": self.url + path, **urls, **self.discovery})

    def _tokens(self, path, sent, authorization):
        code = sent.get("code") or sent.get("js_code")
        asked, claims = self._grants.get(code, (None, {}))
        if self.type == "wechat":
            if asked is None or sent["secret"] != SECRET:
                return {"errcode": 40029, "errmsg": "invalid code"}
            token = {} if "jscode" in path else {"access_token": f"access-{code}"}
            return {"openid": claims.get("sub", "1"), **token, **claims}
        basic = f"Basic {b64encode(f'{CLIENT_ID}:{SECRET}'.encode()).decode()}"
        if self.type != "apple" and authorization != basic and sent.get("client_secret") != SECRET:
            return {"error": "invalid_client"}
        proved = {
            "code_challenge": sha256(sent["code_verifier"]) if "code_verifier" in sent else None,
            "redirect_uri": sent.get("redirect_uri"),
        }
        if asked is None or any(asked.get(name) != value for name, value in proved.items()):
            return {"error": "invalid_grant"}
        return {
            "access_token": f"access-{code}",
            "refresh_token": f"refresh-{sha256(code)}",
            "id_token": self.id_token(**{"nonce": asked.get("nonce")} | claims),
        }

    def _user(self, path, sent, token):
        claims = {"sub": "1"} | self._grants[token.removeprefix("access-")][1] | self.userinfo
        if path == "/user":
            return {"id": int(claims["sub"]), "name": claims.get("name")}
        if path == "/user/emails":
            listed = [{"email": claims.get("email"), "verified": claims.get("email_verified")}]
            return claims.get("emails", [present(one) for one in listed if one["email"]])
        if path == "/me":
            if sent["appsecret_proof"] != _proof(token):
                return {"error": {"code": 100}}
            return {"id": claims["sub"], **claims}
        return {"openid": claims["sub"], **claims}


def _proof(token):
    return hmac.new(SECRET.encode(), token.encode(), hashlib.sha256).hexdigest()
