"""An app with fields, terms, claims, hooks or webhooks, as each test adds them."""

import base64
import json
from dataclasses import dataclass, replace

from saltgate_auth.clock import Deadline
from saltgate_auth.operator import finding, profiles
from saltgate_auth.operator.actor import Actor, AuditTrail
from tests.server.oidc import party
from tests.support.wire import Account, Device

SECRET = "whsec_" + base64.b64encode(b"a secret of thirty-two bytes....").decode()
ENVIRON = {"HOOK_SECRET": SECRET, **party.ENVIRON}
FIELDS = """
fields.company = { label = "Company", labels = { zh = "公司" } }
fields.news = { type = "boolean" }
fields.size = { type = "choice", choices = ["small", "large"] }
"""
CLAIMS = 'claims = { plan = "metadata.plan", seats = "metadata.team.seats" }'


def apply(stack, *lines):
    client = f'clients.web = {{ redirect_uris = ["{party.CALLBACK}"], secret_env = "SECRET" }}'
    stack.apply("\n".join(["[apps.notes]", client, *lines]), ENVIRON)


def hook(name, server, more=""):
    return f'hooks.{name} = {{ url = "{server.url}/{name}", secret_env = "HOOK_SECRET"{more} }}'


def webhook(name, server, more=""):
    return f'webhooks.{name} = {{ url = "{server.url}/{name}", secret_env = "HOOK_SECRET"{more} }}'


def visitor(stack, name="mia", **options):
    return Device(stack, Account(name, "notes"), **options)


def member(stack, name="mia", alg="Ed25519", **fields):
    device = visitor(stack, name, alg=alg)
    device.register(**fields).ok()
    return device.logged_in()


def get_profile(device):
    """The request."""
    token = device.session["token"]
    dpop = device.key and device.dpop("profile", token, htm="GET")
    return replace(device.prepare("profile", token=token, dpop=dpop), method="GET", body=b"")


def profile_of(device):
    return get_profile(device).send().ok()["profile"]


def payload_of(jwt):
    return json.loads(base64.urlsafe_b64decode(jwt.split(".")[1] + "=="))


class _NoLog(AuditTrail):
    def record(self, *_, **__):
        pass


@dataclass
class Backend(Actor):
    services: object

    def open_audit(self):
        return _NoLog()

    def deadline(self):
        return Deadline(self.services.clock, 8)


def merge_metadata(device, patch):
    backend = Backend(device.stack.services)
    account = finding.by_user_id(backend, None, device.session["userId"])
    profiles.update(backend, account, metadata=patch)
