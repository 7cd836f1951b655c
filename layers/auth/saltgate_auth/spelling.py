"""One form for the ways in which people write a name or a phone number.

Stored accounts can be found only by these exact rules, so they can never change. That is why the
facts about phone numbers stand here, and come from no library.
"""

import re
import unicodedata
from contextlib import suppress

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
_APOSTROPHES = str.maketrans(dict.fromkeys("\u2018\u2019\u201b\u02bc", "'"))
# The minus sign and the long-vowel mark are what Japanese keyboards give for a dash.
_OTHER_DASHES = "\u2212\u30fc\u2043"
_ADDRESS = re.compile(r"([^ ]+)@([^ @]+)")
_NUMBER = re.compile(r"\(? ?\+[0-9 ()\[\]./\u00b7\u30fb-]+")

# ITU-T E.164: the calling codes of one or two digits. All others have three.
_CALLING_CODE = re.compile(r"[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|[2-9]\d\d")
# What people keep from dialling at home, and E.164 leaves out. Unless listed, it is a leading 0.
_HOME_PREFIXES = {
    "1": r"1(?=\d{10}$)",
    "7": r"8(?=\d{10}$)",
    "36": r"06",
    "52": r"(?:1|01|04[45])(?=\d{10}$)",
    "250": r"0(?=\d{9}$)",
    "370": r"[08](?=\d{8}$)",
    "375": r"8?0(?=\d{9}$)",
    "993": r"8(?=\d{8}$)",
}
_ZERO_BELONGS = {"39", "225", "226", "227", "229", "241", "242", "247", "378", "379"}
_ZERO_BELONGS |= {"800", "808", "881", "888", "992"}
# At home, Argentina's mobile numbers have 15 after the area code; from abroad, 9 before it.
_ARGENTINE_MOBILE = re.compile(r"(?=\d{12}$)(11|[23]\d{2,3}?)15(\d+)")


def fold(typed: str) -> str:
    return _SPACE_RUN.sub(" ", to_nfkc_casefold(typed)).strip(" ")


def plain(folded: str) -> str:
    """The form that new accounts are stored under."""
    if number := e164(folded):
        return number
    name = straight(folded)
    if address := _ADDRESS.fullmatch(name):
        labels = address[2].replace("\u3002", ".").split(".")
        return f"{address[1]}@{'.'.join(map(_punycode, labels))}"
    # Turkish has two letters i, and other keyboards and case rules swap them. İ folds to i + dot.
    return unicodedata.normalize("NFC", re.sub("[i\u0131]\u0307*", "i", name))


def straight(text: str) -> str:
    return text.translate(_APOSTROPHES)


def as_dialled(text: str) -> str:
    """With the digits of any script in ASCII, and one kind of dash."""
    return "".join(
        "-"
        if unicodedata.category(character) == "Pd" or character in _OTHER_DASHES
        else str(unicodedata.decimal(character, character))
        for character in text
    )


def e164(text: str) -> str | None:
    """None unless it is a phone number that starts with + and its calling code."""
    if "+" not in text[:3] or not _NUMBER.fullmatch(dialled := as_dialled(text)):
        return None
    digits = re.sub(r"\D", "", dialled)
    if not (found := _CALLING_CODE.match(digits)):
        return None
    code, national = found[0], digits[found.end() :]
    if code not in _ZERO_BELONGS:
        national = re.sub(f"^(?:{_HOME_PREFIXES.get(code, '0+')})", "", national)
    if code == "54" and (mobile := _ARGENTINE_MOBILE.fullmatch(national)):
        national = f"9{mobile[1]}{mobile[2]}"
    return f"+{code}{national}" if 7 <= len(code + national) <= 15 else None


def to_nfkc_casefold(text: str) -> str:
    """Unicode §3.13, R5: map each character on its own, then compose."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", "".join(map(_nfkc_casefold, text)))


def _nfkc_casefold(mapped: str) -> str:
    while True:
        again = _IGNORABLE.sub("", unicodedata.normalize("NFKC", mapped.casefold()))
        if again == mapped:
            return mapped
        mapped = again


def _punycode(label: str) -> str:
    if label.startswith("xn--"):
        # Folded again, so that it meets the same label typed in its own script.
        with suppress(UnicodeError):
            decoded = label[4:].encode("ascii").decode("punycode")
            if not decoded.isascii():
                label = to_nfkc_casefold(decoded)
    return label if label.isascii() else f"xn--{label.encode('punycode').decode()}"
