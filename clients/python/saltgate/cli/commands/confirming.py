"""Showing again who is at the keyboard: by the password, or with none by a sent code."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, TypeVar

from ...answers import Confirmation
from ...errors import NotPossible, WrongCode
from ..output import note
from ..prompts import Prompts
from .shared import name_of, sending, with_code

if TYPE_CHECKING:
    from ...client import Client

T = TypeVar("T")

_NO_CONTACT = (
    "This account has no password and no contact. Make this change on the account page, "
    "where its provider or a passkey can confirm it."
)


class Confirming:
    def __init__(self, client: Client, options: Namespace, *, greet: bool = True) -> None:
        self._client, self._code = client, options.confirm_code
        self.prompts = Prompts(options.password_stdin)
        self.me = client.me()
        self._proof: str | Confirmation | None = None
        if greet and self.prompts.interactive:  # Say whose password is wanted, first.
            note(f"Logged in as {name_of(self.me)}.")

    def ask(self, label: str = "Password") -> str | Confirmation:
        """The password, asked for only once. With none, a recent login may be enough."""
        if self._proof is None:
            has_one = self.me.has_password
            self._proof = self.prompts.password(label) if has_one else self._client.confirm()
        return self._proof

    def run(self, change: Callable[[str | Confirmation], T]) -> T:
        # Only now, so that a weak new password, say, does not cost the code.
        if self._code is None or self.me.has_password:
            try:
                return change(self.ask())
            except NotPossible as error:
                if error.reason != "confirm":
                    raise
        try:
            self._proof = self._by_code()
        except WrongCode as error:
            error.reason = "confirm"  # So that the change does not ask for its own code again.
            raise
        return change(self._proof)

    def _by_code(self) -> Confirmation:
        code, self._code = self._code, None
        if code is not None:
            return self._client.confirm(code=code)
        if not self.me.contact:
            raise NotPossible(_NO_CONTACT, reason="confirm")
        news = f"To confirm that it is you, a code is on its way to {self.me.contact}."
        return with_code(
            self.prompts,
            sending(lambda: self._client.send_code("confirm"), news),
            WrongCode("Run this again with the code as --confirm-code."),
            lambda code: self._client.confirm(code=code),
        )
