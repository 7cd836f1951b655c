"""The policy's two options, with a mock of the Pwned Passwords range API."""

import hashlib

import pytest

import saltgate
from saltgate import PasswordPolicy
from saltgate.passwords import refuse_name
from tests.client.loopback import answering, listening
from tests.client.network import NEW_PASSWORD, PASSWORD


def sha1(password):
    return hashlib.sha1(password.encode()).hexdigest().upper()


RANGE = f"{sha1(PASSWORD)[5:]}:12\r\n{sha1(NEW_PASSWORD)[5:]}:0\r\n"


def policy(port, **options):
    return PasswordPolicy(breached_url=f"http://127.0.0.1:{port}/range/", **options)


def test_a_breached_password_is_refused_on_five_digits_alone():
    seen = []
    with listening(answering(RANGE, seen)) as port:
        policy(port).check(PASSWORD)
        assert seen == []
        with pytest.raises(saltgate.WeakPassword, match="breach"):
            policy(port, refuse_breached=True).check(PASSWORD)
        policy(port, refuse_breached=True).check(NEW_PASSWORD)  # Its row is padding.
    assert seen[0].startswith(f"GET /range/{sha1(PASSWORD)[:5]} HTTP")
    assert sha1(PASSWORD)[5:10] not in seen[0]


@pytest.mark.parametrize("service", [answering(RANGE, [], 503), lambda *_: None])
def test_the_user_goes_on_while_the_service_is_down(service):
    with listening(service) as port:
        assert policy(port, refuse_breached=True).check(PASSWORD) is None


@pytest.mark.parametrize(
    ("name", "password", "refused"),
    [
        ("joy", "much J-O-Y to all", True),
        ("ann.smith@example.com", "SMITH rides again", True),
        ("José", "ｊｏｓｅ rides again", True),
        ("+1 202 555 0143", "call 12025550143", True),
        ("张三", "我的名字是张三啊", True),
        ("ann@example.com", "for example this", False),
        ("al", "always walk", False),
        ("The Notes", "the cat sat down", False),
        ("", PASSWORD, False),
    ],
)
def test_names(name, password, refused):
    if refused:
        with pytest.raises(saltgate.WeakPassword):
            refuse_name(password, name, "your")
    else:
        assert refuse_name(password, name, "your") is None


def test_the_client_knows_both_names(laptop, new_device, stack):
    stack.apply('[apps.demo-hmac]\nname = "Quokka Notes"')
    strict = new_device(password_policy=PasswordPolicy(refuse_names=True))
    strict.login("joy", PASSWORD)
    for attempt, whose in [
        (lambda: strict.register("mia", "mia reads maps"), "account's"),
        (lambda: strict.register("mia", "a quokka reads maps"), "app's"),
        (lambda: strict.change_password(PASSWORD, "joy reads maps"), "account's"),
        (lambda: strict.reset_password("joy", "joy reads maps", code="1"), "account's"),
    ]:
        with pytest.raises(saltgate.WeakPassword, match=whose):
            attempt()
    assert laptop.register("mia", "mia reads maps")


def test_the_commands_flags(run, monkeypatch):
    with listening(answering(RANGE, [])) as port:
        monkeypatch.setenv("SALTGATE_BREACHED_URL", policy(port).breached_url)
        assert "breach" in run("register", "mia", "--refuse-breached", lines=[PASSWORD]).err
    assert "account's" in run("register", "owls", "--refuse-names", lines=[PASSWORD]).err
