"""A contact as people type it, in the form that SES or SNS wants."""

import re
import unicodedata
from urllib.parse import unquote

from .. import spelling
from ..errors import BadRequest

_LONGEST_CONTACT = 320
_INTERNATIONAL = re.compile(r"\(?\+[0-9 ()./-]+")
# An @ before the brackets is a second address, unless it is in quotes.
_NAMED = re.compile(r'(?:"[^"]*"|[^<>@"])*<([^<>]+)>')
_LINK = re.compile(r"(?:mailto|tel|sms):([^?]+)(?:\?.*)?", re.IGNORECASE)
_NATIONAL = re.compile(r"[0-9 ()./-]+")


def normalize(typed: str, field: str = "contact") -> str:
    """`field` is what an error calls it."""
    try:
        return _normalize(typed)
    except ValueError as problem:
        raise BadRequest(f"{field} {problem}") from None


def normalize_name(account: str) -> str:
    """An account's name as a contact. It must be the bare address, which is what a login takes."""
    contact = normalize(account, "account")
    as_typed, as_sent = (spelling.plain(spelling.fold(text)) for text in (account, contact))
    if as_typed != as_sent:
        raise BadRequest("account must be only the e-mail address or the number, with no wrapping.")
    return contact


def _normalize(typed: str) -> str:
    if len(typed) > _LONGEST_CONTACT:
        raise ValueError(f"must be at most {_LONGEST_CONTACT} characters.")
    if any(unicodedata.category(character) in ("Cc", "Zl", "Zp") for character in typed):
        raise ValueError("must be one line, with no control characters.")
    # Address books wrap what is copied from them in direction marks, and use typographic dashes.
    text = _unwrapped(spelling.straight(_without_marks(typed)).strip())
    return _email_address(text) if "@" in text else _phone_number(spelling.as_dialled(text))


def _without_marks(typed: str) -> str:
    return "".join(
        {"Cf": "", "Pd": "-"}.get(unicodedata.category(character), character)
        for character in unicodedata.normalize("NFKC", typed)
    )


def _unwrapped(text: str) -> str:
    """The address in `Ana <ana@example.org>`, or in a mailto: or tel: link."""
    if named := _NAMED.fullmatch(text):
        text = named[1].strip()
    if link := _LINK.fullmatch(text):
        text = unquote(link[1]).strip()
    return text


# The two libraries are imported on first use: each adds tens of milliseconds to a cold start.


def _email_address(text: str) -> str:
    from email_validator import EmailNotValidError, validate_email

    try:
        address = validate_email(text, check_deliverability=False, test_environment=True)
    except EmailNotValidError:
        raise ValueError("is not an e-mail address. Check it for typing slips.") from None
    if address.ascii_email is None:
        raise ValueError("must have only ASCII before the @, or mail cannot reach it.")
    return address.ascii_email


def _phone_number(text: str) -> str:
    import phonenumbers

    if _NATIONAL.fullmatch(text):
        raise ValueError("needs its country code. Start the number with +, as in +44.")
    if not _INTERNATIONAL.fullmatch(text):
        raise ValueError("must be an e-mail address, or a number with its country code.")
    try:
        number = phonenumbers.parse(text)
        if not phonenumbers.is_possible_number(number):
            # The library has forgotten prefixes that people still dial, such as Mexico's 1.
            number = phonenumbers.parse(spelling.e164(text) or text)
    except phonenumbers.NumberParseException:
        raise ValueError("is not a phone number. Check its country code.") from None
    fit = phonenumbers.is_possible_number_with_reason(number)
    if fit != phonenumbers.ValidationResult.IS_POSSIBLE:
        raise ValueError("has too few or too many digits for its country code.")
    return phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
