"""A value that the template accepts must work, and one that cannot work must not deploy."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from saltgate_auth.parameters import StackParameters
from saltgate_local import template
from saltgate_local.errors import SetupError

TEMPLATE = template.load()
DECLARED = TEMPLATE.document["Parameters"]


def settings_for(**given):
    refs = TEMPLATE.parameters({"Apps": "demo"} | given)
    names = [*TEMPLATE.document["Resources"], "AWS::StackName"]
    return StackParameters(TEMPLATE.variables({name: name for name in names} | refs))


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("Apps", ","),
        ("Apps", "one,,two"),
        ("Apps", "one:md5"),
        ("Apps", "one two"),
        ("Apps", "one,one:hmac-time"),
        ("Apps", "zero, one:hmac-time, two, one"),
        ("Apps", "应用"),
        ("Apps", "a" * 2001),
        ("PublicUrl", "api.example.com"),
        ("PublicUrl", "http://api.example.com"),
        ("PublicUrl", "https://api.example.com/?stage=prod"),
        ("PublicUrl", "https://api.example.com:99999"),
        ("CorsOrigins", "https://app.example.com/"),
        ("CorsOrigins", "https://app.example.com,app.example.org"),
        ("CorsOrigins", "https://app.example.com,"),
        ("CorsOrigins", "*,https://app.example.com"),
        ("EmailSender", "nobody"),
        ("EmailSender", "a@example.com\nBcc: b@example.com"),
        ("SmsCountryCodes", "UK"),
        ("SmsCountryCodes", "0044"),
        ("HmacUtcOffset", "8"),
        ("HmacUtcOffset", "+25:00"),
        ("TokenSeconds", "0"),
        ("TokenSeconds", "-5"),
        ("TokenSeconds", "0.5"),
        ("TokenSeconds", "1h"),
        ("RouteRateLimit", "0"),
        ("RouteBurstLimit", "0"),
        ("SigningKeys", "a,a"),
        ("LogRetentionDays", "2"),
        ("Architecture", "amd64"),
        ("AlarmTopicArn", "ops@example.com"),
    ],
)
def test_a_bad_value_is_refused_by_name(name, value):
    with pytest.raises(SetupError, match=f"The parameter {name} must"):
        TEMPLATE.parameters({"Apps": "demo", name: value})


def test_values_as_people_type_them():
    found = settings_for(
        Apps="com.example.app, com.example.app2,app:hmac-time",
        PublicUrl="https://api.example.com:8443/auth/v1/",
        SmsCountryCodes="+1, 44",
        CodeResendSeconds="0",
    )
    assert list(found.apps) == ["com.example.app", "com.example.app2", "app"]
    assert found.public_url == "https://api.example.com:8443/auth/v1"
    assert found.sms_countries == {"1", "44"}
    assert found.code_resend_seconds == 0


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(SetupError, match="Did you mean TokenSeconds"):
        TEMPLATE.parameters({"Apps": "demo", "tokenSecond": "5"})


ACCEPTED = {
    name: st.from_regex(re.compile(spec["AllowedPattern"], re.ASCII), fullmatch=True)
    for name, spec in DECLARED.items()
    if "AllowedPattern" in spec and name not in ("CorsOrigins", "AlarmTopicArn")
}


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(st.fixed_dictionaries(ACCEPTED))
def test_the_functions_start_with_whatever_the_template_accepts(values):
    assert len(settings_for(**values).apps) == values["Apps"].count(",") + bool(values["Apps"])
