"""What a change takes away: named before and after, and never guessed at."""

import pytest

import saltgate
from saltgate.cli.prompts import Prompts
from tests.client.network import NEW_PASSWORD, PASSWORD, envelope, last_code

PASSKEY = {"id": "-" + "k" * 21, "type": "passkey", "name": "Old\x1b phone", "createdAt": 1}


def test_a_dry_run_names_what_then_goes_unless_it_is_kept(laptop, recovery_codes):
    (codes,) = laptop.dry_run("set_device_lock", enabled=True)
    before = laptop.me().recovery_codes_id
    assert (codes.type, codes.keepable) == ("recoveryCodes", True)
    assert laptop.dry_run("set_device_lock", enabled=True, keep=[codes.id]) == []
    assert laptop.set_device_lock(PASSWORD, True, keep=[codes.id]) == []
    assert laptop.me().recovery_codes_id == before
    new = laptop.set_device_lock(PASSWORD, True)
    assert (len(new), new.removes) == (10, [codes])
    assert before != new.recovery_codes_id == laptop.me().recovery_codes_id


def test_a_dry_run_of_a_reset_does_not_cost_its_code(laptop, recovery_codes, stack):
    laptop.send_code("reset", "joy")
    code = last_code(stack)
    (codes,) = laptop.dry_run("reset_password", account="joy", code=code)
    assert laptop.reset_password("joy", NEW_PASSWORD, code=code).removes == [codes]


def test_a_mistake_that_would_spare_nothing_is_refused(laptop):
    with pytest.raises(saltgate.BadRequest, match="list of ids"):
        laptop.change_password(PASSWORD, NEW_PASSWORD, keep="an id")
    with pytest.raises(saltgate.BadRequest, match="one of"):
        laptop.dry_run("logout")


@pytest.mark.parametrize("by_their_maker", [True, False])
def test_after_a_lost_reply_the_codes_fate_is_found_out(
    laptop, recovery_codes, new_device, network, by_their_maker
):
    client = laptop if by_their_maker else new_device()
    client.login("joy", PASSWORD, code=None if by_their_maker else recovery_codes[0])
    network.lose("changePassword", "reply")
    change = client.change_password(PASSWORD, NEW_PASSWORD)
    assert (change.reply_lost, change.voided) == (True, not by_their_maker)


def test_a_recovery_code_outlasts_a_wrong_password_and_its_ticket(
    recovery_codes, new_device, clock
):
    phone, code = new_device(), recovery_codes[0]
    with pytest.raises(saltgate.WrongCredentials):
        phone.login("joy", "a wrong one", code=code)
    clock.advance(3600)
    phone.verify_code("joy", "reset", recovery_codes[1])
    phone.login("joy", PASSWORD, code=code)
    clock.advance(3600)
    phone.reset_password("joy", NEW_PASSWORD, code=recovery_codes[1])
    with pytest.raises(saltgate.WrongCode):
        new_device().login("joy", NEW_PASSWORD, code=code)


def test_a_ticket_from_a_link_sets_the_password(laptop, contact, new_device, stack, network):
    laptop.send_code("reset", "joy")
    laptop.verify_code("joy", "reset", last_code(stack))
    ticket = network.replies[-1]["data"]["ticket"]
    laptop.reset_password("joy", NEW_PASSWORD, ticket=ticket)
    assert network.bodies("resetPassword")[-1]["ticket"] == ticket
    with pytest.raises(saltgate.WrongCode):
        new_device().reset_password("joy", PASSWORD, ticket=ticket)


def test_the_command_names_what_goes(logged_in, run):
    run("set-device-lock", "on", lines=[PASSWORD])
    (codes,) = run("set-device-lock", "on", "--dry-run", "--json").data["removes"]
    kept = run("set-device-lock", "on", f"--keep={codes['id']}", lines=[PASSWORD])
    assert (kept.out, kept.err) == ("Device lock is on.\n", "")
    off = run("set-device-lock", "off", lines=[PASSWORD])
    assert "This will also remove:\n  the recovery codes" in off.err
    assert "Also removed:\n  the recovery codes" in off.out


def test_the_command_offers_to_keep_the_last_way_in(logged_in, run, network, monkeypatch):
    refusal = envelope(40006, 409, "No way in.", reason="lastWayIn", removes=[PASSKEY])
    network.answer("removeDevice", refusal)
    refused = run("remove-device", "d" * 43, lines=[PASSWORD])
    assert (refused.code, "\x1b" in refused.err) == (8, False)
    assert f"--keep {PASSKEY['id']}" in refused.err

    network.answer("removeDevice", envelope(0), envelope(0), refusal, envelope(0))
    assert run("remove-device", "--keep", PASSKEY["id"], "-" * 43, lines=[PASSWORD]).code == 0
    assert network.bodies("removeDevice")[-1]["keep"] == [PASSKEY["id"]]

    monkeypatch.setattr(Prompts, "__init__", lambda self, _: setattr(self, "interactive", True))
    monkeypatch.setattr(Prompts, "password", lambda *_: PASSWORD)
    assert "[y/N]" in run("remove-device", "d" * 43, lines=["y"]).err
    assert network.bodies("removeDevice")[-1]["keep"] == [PASSKEY["id"]]


def test_an_older_services_refusal_is_not_read_as_nothing_to_lose(logged_in, run, network):
    network.answer("setDeviceLock", envelope(50001, 400, "proof is missing."))
    assert run("set-device-lock", "off", "--dry-run").code == 2
