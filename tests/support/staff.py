"""Staff members and backends, and their requests to /manage."""

import json
import re
from dataclasses import dataclass
from urllib.parse import unquote, urlencode

from saltgate_auth.hooks.deliveries import Delivery
from saltgate_auth.operator import staff
from saltgate_auth.settings.staff import STAFF
from tests.support.authenticator import set_totp
from tests.support.notes_app import ENVIRON, Backend
from tests.support.wire import Account, Device, Prepared, present


def operator(stack):
    actor = Backend(stack.services)
    actor.url = "http://127.0.0.1"
    return actor


def take_up_invitation(device):
    ticket = re.search(r"ticket=(\S+)", device.stack.outbox[-1]["text"])[1]
    device.reset_password(device.account.password, unquote(ticket)).ok()
    return device.logged_in()


def member(stack, role="admin", app="demo", factor=True):
    """Invited, logged in, and with an authenticator app."""
    address = f"{role}.of.{app}@example.com"
    staff.add(operator(stack), address, app, role)
    device = take_up_invitation(Device(stack, Account(address, STAFF)))
    if factor:
        set_totp(device)
    return Manager(stack, device=device)


def clients(**scopes_by_app):
    """Settings with a client `APP.backend` in each app."""
    return "\n".join(
        f"""[apps.{app}.clients."{app}.backend"]
        secret_env = "SECRET"
        grants = ["client_credentials"]
        scopes = {json.dumps(scopes)}"""
        for app, scopes in scopes_by_app.items()
    )


def backend(stack, app, scope=None):
    form = present({"grant_type": "client_credentials", "scope": scope})
    form |= {"client_id": f"{app}.backend", "client_secret": ENVIRON["SECRET"]}
    headers = {"Content-Type": "application/x-www-form-urlencoded"}
    reply = stack.request("POST", "/token", headers, urlencode(form).encode())
    return Manager(stack, token=json.loads(reply.body)["access_token"])


def fail_a_webhook(stack, app, name):
    """Stored as the deliveries function leaves it. Nothing is queued, so nothing is sent."""
    lost = Delivery(
        kind="webhook", bundle_id=app, target=name, message_id="1", type="account.created", body=""
    )
    lost.cause, lost.tries = "HTTP 500", 3
    operator(stack).transact(lambda tx: tx.put(lost.key, lost))


@dataclass
class Manager:
    """With a device's session, a client's token, or neither."""

    stack: object
    device: Device | None = None
    token: str | None = None

    def prepare(self, route, body=None, **query):
        method, path = route.split()
        headers = {"Authorization": self.token and f"Bearer {self.token}"}
        if self.device:
            token = self.device.session["token"]
            headers = {"Authorization": f"DPoP {token}"}
            headers["DPoP"] = self.device.dpop(path[1:], token, htm=method)
        target = f"{path}?{urlencode(query)}" if (query := present(query)) else path
        content = b"" if body is None else json.dumps(body).encode()
        headers["Content-Type"] = "application/json"
        return Prepared(self.stack, method, target, present(headers), content)

    def __call__(self, route, body=None, **query):
        return self.prepare(route, body, **query).send()

    def create(self, account, **fields):
        return self("POST /manage/users", {"account": account, **fields}).ok()["userId"]

    def user(self, user_id):
        return self(f"GET /manage/users/{user_id}").ok()

    def pages(self, route, **query):
        while True:
            yield (page := self(route, **query).ok())
            if not (cursor := page["cursor"]):
                return
            query["cursor"] = cursor

    def names(self, **query):
        pages = self.pages("GET /manage/users", **query)
        return [user["account"] for page in pages for user in page["users"]]

    def history(self, user_id):
        pages = self.pages(f"GET /manage/users/{user_id}/history")
        return [entry for page in pages for entry in page["entries"]]
