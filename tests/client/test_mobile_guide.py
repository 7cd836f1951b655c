"""The guide's plain HTTP calls, sent as they are printed, with no key and no client."""

import json
import re
from contextlib import ExitStack
from pathlib import Path
from string import Template

import httpx

from tests.client.network import URL, last_code
from tests.support.provider import MockProvider

GUIDE = (Path(__file__).parents[2] / "docs/guides/mobile-apps.md").read_text()
SETTINGS = '[apps."com.example.app"]\nlogin = ["code"]\n'


def test_the_calls_log_in(stack, network, clock):
    calls = re.findall(r"^POST (/\w+) +(\{.*\})$", GUIDE, re.MULTILINE)
    values, logins = {}, []
    with ExitStack() as opened:
        http = opened.enter_context(httpx.Client(base_url=URL, transport=network))
        mocks = {
            kind: opened.enter_context(MockProvider(clock, kind))
            for kind in ("apple", "google", "wechat")
        }
        providers = "".join(mock.settings("com.example.app", kind) for kind, mock in mocks.items())
        mobile_app = 'mobile_app = { client_id = "wx1", secret_env = "PROVIDER_SECRET" }'
        stack.apply(SETTINGS + providers + mobile_app, MockProvider.environ)
        values["WECHAT_CODE"] = mocks["wechat"].code(unionid="a union")
        for path, text in calls:
            body = json.loads(Template(text).substitute(values))
            reply = http.post(path, json=body).json()
            data = reply["data"]
            assert reply["rc"] == 0 or data.get("step") == "contact", reply
            if path == "/sendCode":
                values["CODE"] = last_code(stack)
            elif path == "/startProvider":
                mock, address = mocks[body["provider"]], f"{body['provider']}@gmail.com"
                claims = {"nonce": data["nonce"], "email": address, "email_verified": True}
                values |= {"ID_TOKEN": mock.id_token(**claims), "APPLE_CODE": mock.code()}
            elif reply["rc"]:
                values["ATTEMPT"] = data["attempt"]
            else:
                values["REFRESH_TOKEN"] = data["refreshToken"]
                me = http.get("/me", headers={"Authorization": f"Bearer {data['token']}"})
                logins.append(me.json()["data"]["contact"])
    assert logins == ["joy@example.com", "apple@gmail.com", "google@gmail.com", None, None]
    assert data["jwt"]
