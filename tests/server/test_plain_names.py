"""Spellings that folding keeps apart, and people do not."""

import itertools

import phonenumbers
import pytest
from hypothesis import given
from hypothesis import strategies as st

from saltgate_auth import spelling
from saltgate_auth.accounts.names import plain
from tests.support.wire import Account, Device, new_user

SAME = [
    ("+12025550143", "+1 (202) 555-0143", "＋１ ２０２.５５５.０１４３", "+1 1 202 555 0143"),
    ("+61412345678", "+61 0412 345 678", "(+61) (0)412 345 678"),
    ("+989123456789", "+۹۸ ۰۹۱۲ ۳۴۵ ۶۷۸۹"),
    ("+819012345678", "+81 90ー1234ー5678", "+81 090−1234−5678"),
    ("+525512345678", "+52 1 55 1234 5678"),
    ("+79123456789", "+7 8 912 345-67-89"),
    ("+5491123456789", "+54 011 15 2345 6789"),
    ("+390669884857", "+39 06 6988 4857"),
    ("o'neil@example.org", "O’Neil@example.org", "o‘neil@example.org"),
    ("joy@xn--bcher-kva.example", "joy@Bücher.example", "joy@bücher。example"),
    ("ismail", "İsmail", "İSMAİL", "ısmaıl"),
    ("işik", "ışık", "Işık", "IŞIK"),
]


@pytest.mark.parametrize("spellings", SAME, ids=lambda spellings: ascii(spellings[0]))
def test_the_plain_form_is_fixed(spellings):
    assert {plain(typed) for typed in spellings} == {spellings[0]}


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("ısmail@example.org", "ismail@example.org"),
        ("+1-2", "+12"),
        ("202 555 0143", "2025550143"),
        ("+39 06 6988 4857", "+39 6 6988 4857"),
    ],
)
def test_other_names_stay_apart(one, other):
    assert plain(one) != plain(other)


def test_no_country_has_a_number_that_the_rules_would_change():
    for region in phonenumbers.SUPPORTED_REGIONS:
        for kind in (phonenumbers.PhoneNumberType.MOBILE, phonenumbers.PhoneNumberType.FIXED_LINE):
            if number := phonenumbers.example_number_for_type(region, kind):
                e164 = phonenumbers.format_number(number, phonenumbers.PhoneNumberFormat.E164)
                assert plain(e164) == e164


def test_no_country_loses_a_zero_that_belongs_to_its_numbers():
    for code in phonenumbers.COUNTRY_CODE_TO_REGION_CODE:
        for second, length in itertools.product(range(10), range(6, 12)):
            typed = f"+{code}0{second}{'123456789'[: length - 2]}"
            number = phonenumbers.parse(typed)
            if number.italian_leading_zero and phonenumbers.is_valid_number(number):
                assert plain(typed) == typed


@given(st.text("+0189 (ıİi\u0307’@.xn-ü。", max_size=16))
def test_any_name_has_a_plain_form(typed):
    assert bool(plain(typed)) == bool(spelling.fold(typed))


@pytest.mark.parametrize("first", [0, 1])
def test_two_spellings_are_one_account(stack, app, first):
    names = SAME[0][first], SAME[0][1 - first]
    device = new_user(stack, names[0], app)
    device.account.name = names[1]
    assert device.get_salt().ok()["salt"] == device.account.salt
    assert device.logged_in().me().ok()["account"] == names[0]
    assert device.register().rc == 10001


@pytest.mark.parametrize("exists", [True, False])
def test_no_spelling_earns_more_guesses_or_another_salt(stack, exists):
    if exists:
        new_user(stack, SAME[0][1])
    devices = [Device(stack, Account(name)) for name in SAME[0] * 2]
    assert len({device.get_salt().ok()["salt"] for device in devices}) == 1
    assert [device.login("wrong").rc for device in devices[:6]] == [30001] * 5 + [30004]
