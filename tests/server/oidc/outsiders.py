"""Settings with APIs, machines, devices and other people's clients, and those clients' calls."""

import json
from urllib.parse import urlencode

import jwt

from tests.server.oidc import party
from tests.server.oidc.party import CALLBACK, SECRET, Party, Response, query_of, send

NOTES, BILLING = "https://api.example/mcp", "https://billing.example"
OTHERS = "https://other.example/api"
DEVICE_CODE = "urn:ietf:params:oauth:grant-type:device_code"
SETTINGS = f"""{party.SETTINGS}
[apps.demo.apis]
"{NOTES}" = {{ open = true, scopes = {{ "notes:read" = "Read notes", "notes:write" = "Write" }} }}
"{BILLING}".scopes = {{ pay = "Pay bills" }}

[apps.other.apis."{OTHERS}"]

[apps.demo.clients.reports]
secret_env = "SECRET"
grants = ["client_credentials"]
scopes = ["notes:read", "pay", "users:read"]

[apps.demo.clients.tool]
redirect_uris = ["{CALLBACK}"]
secret_env = "SECRET"
scopes = ["notes:read", "notes:write"]

[apps.demo.clients.partner]
name = "A partner"
redirect_uris = ["{CALLBACK}"]
third_party = true
grants = ["authorization_code", "refresh_token", "device_code"]
scopes = ["notes:read", "notes:write"]

[apps.demo.clients.terminal]
grants = ["device_code", "refresh_token"]
scopes = ["notes:read"]
"""


def claims_of(token):
    return jwt.decode(token, options={"verify_signature": False})


def register(stack, body=None, **said):
    said = {"client_name": "Helper", "redirect_uris": [CALLBACK], **said}
    body = json.dumps(said).encode() if body is None else body
    reply = stack.request("POST", "/registerClient", {"Content-Type": "application/json"}, body)
    return Response(reply.status, reply.headers, reply.body.decode())


class Outsider(Party):
    def __init__(self, stack, client_id, key=None, secret=None):
        super().__init__(stack, client_id, key)
        self.secret = secret or (SECRET if client_id in ("reports", "tool") else None)

    @classmethod
    def registered(cls, stack, **said):
        said = register(stack, **{"token_endpoint_auth_method": "none", **said}).json
        return cls(stack, said["client_id"], secret=said.get("client_secret"))

    def machine_token(self, **fields):
        return self.token({"grant_type": "client_credentials", **fields})

    def agree(self, browser, **fields):
        body = {"request": urlencode(self.asking(**fields)), "consent": True}
        return browser.with_token("approve", body)

    def agreed_code(self, browser, **fields):
        return query_of(self.agree(browser, **fields).ok()["redirectTo"])["code"]

    def get_in(self, browser, **fields):
        return self.redeem(self.agreed_code(browser, **fields)).ok()

    def start_device(self, **fields):
        response = self.post("/deviceAuthorization", fields)
        self.started = response.json
        return response

    def poll(self, **fields):
        usual = {"grant_type": DEVICE_CODE, "device_code": self.started["device_code"]}
        return self.token(usual | fields)

    def answer(self, browser, **fields):
        return browser.with_token("approve", {"userCode": self.started["user_code"], **fields})

    def visit(self, typed):
        return send(self.stack, "GET", "/device", {"user_code": typed})
