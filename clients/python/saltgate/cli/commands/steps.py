"""Logging in by a sent code, and asking for each step at which that pauses."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING

from ...errors import LoginPaused, WrongCode
from ...results import Login
from ..output import note, table
from ..prompts import Prompts
from .fields import SignUpAnswers
from .shared import sending, with_code

if TYPE_CHECKING:
    from ...client import Client

_TOTP_DIGITS, _SENT_DIGITS = 6, 8
_FACTORS = {
    "code": "the code that was just sent",
    "totp": "the code from your authenticator app",
    "recoveryCode": "a recovery code",
}


def by_code(client: Client, options: Namespace, prompts: Prompts, address: str) -> Login:
    def log_in(code: str) -> Login:
        return client.login_with_code(address, code)

    def start() -> Login:
        if options.code is not None:
            return log_in(options.code)
        news = f"A code is on its way to {address}."
        if client.app().sign_up == "invited":
            news = f"If {address} is an account's contact, a code is on its way there."
        missing = WrongCode("Give the code to `saltgate login-with-code` with --code.")
        return with_code(
            prompts, sending(lambda: client.send_code("login", address), news), missing, log_in
        )

    try:
        return start()
    except LoginPaused as first:
        pause = first
    while True:
        try:
            return _STEPS.get(pause.step, _give_up)(client, options, prompts, pause)
        except LoginPaused as following:
            if following.step == pause.step:  # There is no answer, or it was not enough.
                raise
            pause = following


def _factor(client: Client, options: Namespace, prompts: Prompts, pause: LoginPaused) -> Login:
    def answer(code: str) -> Login:
        length = sum(map(str.isalnum, code))
        if length > _SENT_DIGITS:
            return client.continue_login(recovery_code=code)
        if length == _TOTP_DIGITS and "totp" in pause.methods:
            return client.continue_login(totp=code)
        return client.continue_login(code=code)

    if options.totp is not None:
        return answer(options.totp)
    ways = ", or ".join(words for method, words in _FACTORS.items() if method in pause.methods)
    if not ways:
        raise pause
    news = f"Device lock is on and this device is new. Type {ways}."
    if "code" in pause.methods:
        news = sending(client.send_step_code, news)
    return with_code(prompts, news, pause, answer)


def _account(client: Client, options: Namespace, prompts: Prompts, pause: LoginPaused) -> Login:
    if options.user_id is not None:
        return client.continue_login(user_id=options.user_id)
    note("Several accounts have this address:")
    by_number = {str(number): one for number, one in enumerate(pause.accounts, 1)}
    for line in table([[n, pause.accounts[one] or "no name", one] for n, one in by_number.items()]):
        note(f"  {line}")
    while prompts.interactive and (typed := prompts.text("Number")):
        if typed in by_number:
            return client.continue_login(user_id=by_number[typed])
        note(f"Type a number from 1 to {len(by_number)}.")
    raise pause


def _sign_up(client: Client, options: Namespace, prompts: Prompts, pause: LoginPaused) -> Login:
    note("No account has this address yet, so this makes one.")
    return SignUpAnswers(client.app(), options, prompts).send(client.continue_login)


def _give_up(client: Client, options: Namespace, prompts: Prompts, pause: LoginPaused) -> Login:
    raise pause


# The steps contact and link follow only a provider, which needs a browser or a phone.
_STEPS: dict[str, Callable[[Client, Namespace, Prompts, LoginPaused], Login]] = {
    "factor": _factor,
    "account": _account,
    "signUp": _sign_up,
}
