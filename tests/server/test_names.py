import hashlib
import sys
import unicodedata

import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from saltgate_auth.accounts.names import fold
from saltgate_auth.errors import BadRequest
from saltgate_auth.spelling import to_nfkc_casefold
from tests.support.wire import Account, Device, new_user

# Characters that fold, compose or vanish, which a draw from all of Unicode would seldom meet.
TRICKY = "AaİıIiẞßſΣςσǰJÅÅﬃ㎒¨´ \u0301\u0307\u0308\u030c\u0323\u0345\u200d\u00ad\u3000ᾈᾳ각ᆨㄱｶﾞꭰᎠ"
names = st.text(st.sampled_from(TRICKY) | st.characters(exclude_categories=["C"]), max_size=12)


def folded_or_none(name):
    try:
        return fold(name)
    except BadRequest:
        return None


def test_a_name_is_one_account_however_it_is_typed(stack):
    for first, *others in [
        ("Mia@Example.com", "mia@example.com", "MIA@EXAMPLE.COM "),
        ("José", "Jose\u0301", "JOSÉ"),
        ("joy", "ｊｏｙ", "j\u200boy", "\ufeffjoy\n"),
        ("joy smith", " Joy \t\u3000 Smith"),
        ("Straße", "STRASSE"),
    ]:
        device = new_user(stack, first, alg=None)
        for device.account.name in others:
            assert Device(stack, Account(device.account.name)).register().rc == 10001
            assert device.logged_in().me().ok()["account"] == first


def test_names_in_any_script_work(stack):
    for name in ("张三", "joy smith", "O’Brien", "a+b@example.com", "+8613800138000", "مريم", "❤️"):
        assert new_user(stack, f" {name}\u3000", alg=None).me().ok()["account"] == name


def test_a_name_that_cannot_be_one_is_refused_with_the_cause(stack):
    for name, cause in [
        ("", "empty"),
        (" \u200b\u3164 ", "empty"),
        ("joy\x00", "control"),
        ("joy\x1b[2J", "control"),
        ("joy\x1f", "control"),
        ("joy\U000e2000", "unassigned"),
        ("jo\ufffd", "UTF-8"),
        ("x" * 255, "254"),
        ("ß" * 128, "254"),
        ("x" + "\u200b" * 2100, "254"),
    ]:
        answer = Device(stack, Account(name), alg=None).register()
        assert answer.rc == 50001
        assert cause in answer.info
    assert new_user(stack, "x" * 254).me().rc == 0


@pytest.mark.parametrize(
    ("typed", "folded"),
    [
        ("İ", "i\u0307"),
        ("ı", "ı"),
        ("ΟΔΟΣ", "οδοσ"),
        ("ẞ", "ss"),
        ("㎒", "mhz"),
        ("ᾈ", "ἀι"),
        ("ꭰ", "Ꭰ"),
        ("ｶﾞ", "ガ"),
        ("e\u200d\u0301", "é"),
        ("👩\u200d👧", "👩👧"),
        ("a¨", "a \u0308"),
        ("a \u00ad b", "a b"),
    ],
)
def test_known_foldings_never_change(typed, folded):
    assert fold(typed) == folded


def test_every_character_of_unicode_3_2_folds_as_it_always_has():
    """Unicode promises this. The digest was checked against the NFKC_CF table of Unicode 14."""
    old = (chr(point) for point in range(sys.maxunicode + 1))
    old = (one for one in old if unicodedata.ucd_3_2_0.category(one) not in ("Cn", "Co", "Cs"))
    table = "\0".join(map(to_nfkc_casefold, old))
    assert hashlib.sha256(table.encode()).hexdigest().startswith("5dcf35f74e22b009da303fb1e5c98ec7")


@settings(max_examples=400)
@given(names)
@example("J\u030c\u0323")
@example("¨a")
def test_folding_twice_changes_nothing(name):
    once = folded_or_none(name)
    assume(once)
    assert fold(once) == once


@given(names, st.integers(0, 12), st.sampled_from("\u200b\u00ad\ufe0f\u2060\U000e0041"))
def test_invisible_characters_and_outer_space_make_no_difference(name, place, invisible):
    retyped = f"\t{name[:place]}{invisible}{name[place:]}\u00a0"
    assert folded_or_none(retyped) == folded_or_none(name)


@given(names)
def test_composed_and_decomposed_names_are_one(name):
    # Unicode's own exception: the iota subscript is a mark that folds to a letter.
    assume("\u0345" not in unicodedata.normalize("NFKD", name))
    forms = {unicodedata.normalize(form, name) for form in ("NFC", "NFD", "NFKC", "NFKD")}
    assert {folded_or_none(form) for form in forms} == {folded_or_none(name)}
