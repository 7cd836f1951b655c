"""Factors leave nothing readable in a table or a log."""

import base64
import json

from saltgate_local.demo_evidence import holds
from tests.support.authenticator import (
    add_passkey,
    passkey_login,
    set_totp,
    start_totp,
    totp_login,
    with_passkey,
)
from tests.support.hooks import before_each_call
from tests.support.wire import all_items, b64

NAME = "The passkey of Joy Smith"


def test_no_secret_key_or_name_of_a_factor_reaches_a_table_or_a_log(stack, owner, log):
    sent = []
    with before_each_call(stack, lambda _, request: sent.append(request.body)):
        abandoned, app = start_totp(owner), set_totp(owner)
        passkey = add_passkey(owner, name=NAME)
        laptop = totp_login(owner.another(), app)
        passkey_login(laptop, passkey).ok()
        stored = [
            item["data"]["B"]
            for items in all_items(stack).values()
            for item in items
            if "data" in item
        ]
        with_passkey(laptop, passkey, "removeFactor", factorId=app.factor_id).ok()

    lines = log()
    everything = b"\n".join([*sent, *stored, json.dumps(lines).encode()])
    keys = [base64.b32decode(one.secret) for one in (abandoned, app)]
    keys += [passkey.id, passkey.public_key()[-2]]
    texts = [NAME, abandoned.secret, app.secret, *app.recovery_codes]
    texts += [form for key in keys for form in (b64(key), key.hex())]
    assert [text for text in texts if holds(everything, text)] == []
    assert [key for key in keys if key in everything] == []
    assert holds(everything, owner.session["userId"])  # The search does find what is there.
    for route in ("startTotp", "setTotp", "addPasskey", "removeFactor"):
        assert any(route in line.values() for line in lines), f"{route} has no audit line"
