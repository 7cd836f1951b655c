"""Comparing account names without the server's help."""

import unicodedata
from contextlib import suppress

_LONGEST = 2048  # The server takes no longer name.
_KEPT = ("Lu", "Ll", "Lt", "Lo", "Nd", "Nl", "No")
_INVISIBLE_LETTERS = "\u115f\u1160\u3164\uffa0"


def skeleton(text: str) -> str:
    """The letters and digits alone, with no case, width or accent."""
    text = unicodedata.normalize("NFKD", _fold(text)).casefold().replace("ı", "i")
    return "".join(
        str(unicodedata.decimal(letter, letter))
        for letter in text
        if unicodedata.category(letter) in _KEPT and letter not in _INVISIBLE_LETTERS
    )


def any_spelling(account: str) -> str:
    """The same text for all spellings of an account's name.

    It is coarser than the server's rule on purpose, so that it holds if that rule grows. Now and
    then it is also the same for two accounts.
    """
    visible = "".join(
        letter
        for letter in _fold(account)
        if letter.isascii() or letter == "\u3002" or skeleton(letter)
    )
    name, at, domain = visible.rpartition("@")
    if at:
        labels = domain.replace("\u3002", ".").split(".")
        return f"{skeleton(name)}@{skeleton(''.join(map(_from_punycode, labels)))}"
    letters = skeleton(visible)
    if "+" in visible and letters.isdecimal():
        # A trunk or mobile prefix may stand anywhere between these digits.
        return f"+{letters[0]}{letters[-4:]}"
    return letters


def _fold(text: str) -> str:
    return unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", text[:_LONGEST]).casefold())


def _from_punycode(label: str) -> str:
    if label.startswith("xn--"):
        with suppress(UnicodeError):
            return label[4:].encode("ascii").decode("punycode")
    return label
