"""Account names: how they are folded, and the blind index that stands for them in the tables.

Stored accounts can be found only by this exact rule, so it can never change.
"""

import re
import unicodedata

import msgspec

from ..crypto.keys import Keys
from ..errors import BadRequest
from ..fields import Body
from ..schemes.base import Scheme
from ..schemes.choice import default_app, scheme_of
from ..settings import MAX_NAME_LENGTH
from .call import Call

# Unicode's Default_Ignorable_Code_Point and White_Space, which `unicodedata` does not offer.
_IGNORABLE = re.compile(
    "[\u00ad\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e"
    "\u2060-\u206f\u3164\ufe00-\ufe0f\ufeff\uffa0\ufff0-\ufff8\U0001bca0-\U0001bca3"
    "\U0001d173-\U0001d17a\U000e0000-\U000e0fff]"
)
WHITE_SPACE = (
    "\t\n\v\f\r \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
    "\u2028\u2029\u202f\u205f\u3000"
)
_SPACE_RUN = re.compile(f"[{WHITE_SPACE}]+")
# The name is also stored as typed, so what folding drops needs a bound too.
_LONGEST_AS_TYPED = 8 * MAX_NAME_LENGTH


class Named(Body):
    account: str
    bundle_id: str | None = None


class Account(msgspec.Struct, frozen=True):
    """Where an account is, or would be."""

    bundle_id: str
    scheme: Scheme
    index: str


def locate(call: Call, body: Named) -> Account:
    folded = fold(body.account)
    bundle_id = default_app(call.settings) if body.bundle_id is None else body.bundle_id
    scheme = scheme_of(call.settings, bundle_id)
    if call.request.method == "GET" and not scheme.takes_query_strings:
        raise BadRequest("This app does not take GET here. Use POST with a JSON body.")
    call.audit.bundle_id = bundle_id
    return Account(bundle_id, scheme, blind_index(call.keys, bundle_id, folded))


def blind_index(keys: Keys, bundle_id: str, folded: str) -> str:
    return keys.digest("account", bundle_id, folded)


def fold(typed: str) -> str:
    too_long = BadRequest(f"account must be at most {MAX_NAME_LENGTH} characters.")
    if len(typed) > _LONGEST_AS_TYPED:
        raise too_long
    folded = _SPACE_RUN.sub(" ", to_nfkc_casefold(typed)).strip(" ")
    if not folded:
        raise BadRequest("account is empty. Give a name with a visible character.")
    if len(folded) > MAX_NAME_LENGTH:
        raise too_long
    if any(unicodedata.category(character) in ("Cc", "Cn", "Cs") for character in folded):
        raise BadRequest("account must have no control or unassigned characters.")
    if "\ufffd" in folded:
        # The gateway puts this in place of bytes that are not UTF-8, so many names would be one.
        raise BadRequest("account was damaged by a wrong encoding. Send it as UTF-8.")
    return folded


def to_nfkc_casefold(text: str) -> str:
    """Unicode §3.13, R5: map each character on its own, then compose."""
    return unicodedata.normalize("NFC", "".join(map(_nfkc_casefold, text)))


def _nfkc_casefold(mapped: str) -> str:
    while True:
        again = _IGNORABLE.sub("", unicodedata.normalize("NFKC", mapped.casefold()))
        if again == mapped:
            return mapped
        mapped = again
