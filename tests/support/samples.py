"""The files in events/, and a whole account's life lived through them."""

import hashlib
import hmac
import json
import re
import secrets
import time
from pathlib import Path

from saltgate.keys import SigningKey

EVENTS = Path(__file__).resolve().parents[2] / "events"

# What each sample gets, untouched and in this order. None gets as far as 5000x: they are well
# formed, but a file can hold no live token, code or proof.
AS_THEY_ARE = {"register": 0, "get_salt": 0, "login": 30001}
AS_THEY_ARE |= {"verify_code": 40005, "reset_password": 40005, "authorizer": False}
AS_THEY_ARE |= {
    "app": 0,
    "passkey_options": 0,
    "add_passkey": 30005,
    "migrate": 40008,
    "events": [],
}
# These have no envelope, so this is their status. The samples' client is unknown.
AS_THEY_ARE |= {"page": 200, "discovery": 200, "jwks": 200, "authorize": 400, "end_session": 400}
AS_THEY_ARE |= {"token": 401, "userinfo": 401, "revoke": 401, "introspect": 401}
FOR_A_DEAD_TOKEN = 40003


def sample(function_dir):
    return json.loads((EVENTS / f"{function_dir}.json").read_text())


def outcome(result):
    match result:
        case {"isAuthorized": verdict} | {"batchItemFailures": verdict}:
            return verdict
    has_envelope = result["body"].startswith('{"rc":')
    return json.loads(result["body"])["rc"] if has_envelope else result["statusCode"]


def check_untouched(invoke, function_dirs):
    """`invoke(function_dir, event)` runs a function on empty tables."""
    expected = AS_THEY_ARE | {
        name: FOR_A_DEAD_TOKEN for name in function_dirs if name not in AS_THEY_ARE
    }
    assert {name: outcome(invoke(name, sample(name))) for name in expected} == expected


class Tour:
    """Makes the account's routes succeed on their samples, with the perishable values replaced."""

    def __init__(self, invoke, outbox, account="joy"):
        self.invoke, self.outbox, self.account = invoke, outbox, account
        self.device = self.grant = self.h = None

    def take(self, contact):
        self.choose("register", "password")
        self.call("get_salt")
        self.log_in(SigningKey(secrets.token_bytes(32)))
        old_phone = self.device.thumbprint
        self.log_in(SigningKey(secrets.token_bytes(32)))
        assert self.call("me")["account"] == self.account
        assert self.call("authorizer")["userId"] == self.grant["userId"]
        assert len(self.call("sessions")["sessions"]) == 2
        assert len(self.call("devices")["devices"]) == 2
        self.grant = self.call("refresh", refreshToken=self.grant["refreshToken"])
        self.call("send_code", contact=contact)
        assert self.call("set_contact", code=self.code())["contact"] == contact
        self.call("remove_device", deviceId=old_phone)
        self.choose("change_password", "newPassword")
        recovery_code = self.call("set_device_lock")["recoveryCodes"][0]
        ticket = self.call("verify_code", code=recovery_code)["ticket"]
        self.choose("reset_password", "newPassword", ticket=ticket)
        self.log_in(self.device)
        self.call("logout")
        self.log_in(self.device)
        self.call("delete_account")

    def call(self, function_dir, **live):
        event = sample(function_dir)
        if "body" in event:
            body = json.loads(event["body"])
            assert live.keys() <= body.keys()
            if "account" in body:
                body["account"] = self.account
            if "nonce" in body:
                body |= self.proof()
            event["body"] = json.dumps(body | live)
        if self.device:
            context = event["requestContext"]
            url = f"https://{context['domainName']}{event['rawPath']}"
            token = self.grant["token"] if "authorization" in event["headers"] else None
            signed = self.device.dpop_headers(
                context["http"]["method"], url, int(time.time()), token
            )
            event["headers"] |= {name.lower(): value for name, value in signed.items()}
        result = self.invoke(function_dir, event)
        if function_dir == "authorizer":
            return result["context"]
        assert outcome(result) == 0, (function_dir, result)
        return json.loads(result["body"])["data"]

    def choose(self, function_dir, field, **live):
        password = json.loads(sample(function_dir)["body"])[field]
        salt = self.call(function_dir, **live)["salt"]
        self.h = hmac.new(salt.encode(), password.encode(), "sha1").hexdigest()

    def log_in(self, device):
        self.device = device
        self.grant = self.call("login")

    def proof(self):
        nonce, minute = secrets.token_urlsafe(16), time.strftime("%Y%m%d%H%M", time.gmtime())
        digest = hashlib.md5(f"{self.h}{minute}:{nonce}".encode()).hexdigest()
        return {"password": digest, "nonce": nonce}

    def code(self):
        return re.search(r"\d{6,}", self.outbox[-1]["text"])[0]
