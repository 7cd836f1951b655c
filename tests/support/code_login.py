"""Logging in by a sent code, and going on with a login that has paused."""

import re

from tests.support.wire import Account, Device


def visitor(stack, address, app, **options):
    return Device(stack, Account(address, app), **options)


def last_code(stack):
    return re.search(r"\d{6,}", stack.outbox[-1]["text"])[0]


def sent_code(device, **fields):
    """What /sendCode sends, once the wait between messages is over."""
    services, sent = device.stack.services, len(device.stack.outbox)
    services.clock.advance(services.parameters.code_resend_seconds)
    body = fields or {**device.account.named, "purpose": "login"}
    ask = device.with_token if body["purpose"] == "confirm" else device.call
    ask("sendCode", body).ok()
    assert len(device.stack.outbox) == sent + 1
    return last_code(device.stack)


def log_in(device, **fields):
    answer = device.call("login", {"bundleId": device.account.app, **fields})
    device.session = answer.data if answer.rc == 0 else device.session
    return answer


def by_code(device, code=None, **fields):
    return log_in(device, account=device.account.name, code=code or sent_code(device), **fields)


def paused(answer, step):
    """The attempt."""
    assert (answer.rc, answer.status, answer.data.get("step")) == (40009, 403, step), answer
    return answer.data["attempt"]


def confirmation(device):
    code = sent_code(device, purpose="confirm")
    return device.with_token("confirm", {"code": code}).ok()["confirmation"]
