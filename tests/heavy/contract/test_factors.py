"""Second factors with a code generator that is not ours, and in a process of their own."""

import sys
from urllib.parse import parse_qs, urlsplit

from tests.support.authenticator import verify_totp
from tests.support.tools import run
from tests.support.wire import new_user

LOADING = """
import sys
from saltgate_local import functions
from saltgate_local.stack import Stack
from tests.support import authenticator, clock, wire

with Stack(clock=clock.FakeClock()) as stack:
    for folder in stack.template.functions().values():
        functions.handler(folder)
    phone = wire.new_user(stack)
    authenticator.totp_login(phone.another(), authenticator.set_totp(phone))
    phone.change_password("second password").ok()
    assert "fido2" not in sys.modules
    authenticator.add_passkey(phone)
    assert "fido2" in sys.modules
"""


def test_the_passkey_library_loads_only_for_a_request_that_uses_it():
    run(sys.executable, "-c", LOADING)


def test_the_codes_of_oathtool_work(stack, clock):
    phone = new_user(stack)
    (secret,) = parse_qs(urlsplit(phone.with_token("startTotp").ok()["uri"]).query)["secret"]

    def code():
        return run("oathtool", "--totp", "--base32", f"--now=@{phone.now()}", secret).strip()

    phone.with_password("setTotp", code=code()).ok()
    for seconds in (30, 59, 86_400, 2**31):
        clock.advance(seconds)
        laptop = phone.another()
        laptop.logged_in(ticket=verify_totp(laptop, code()).ok()["ticket"])
        assert verify_totp(laptop, code()).rc == 40005
