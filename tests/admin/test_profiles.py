"""`metadata`, `webhooks`, and the profile in `find`."""

import io

from saltgate_admin import webhook_polling
from tests.support import notes_app as notes
from tests.support.outside import Outside, answers


def test_metadata_is_merged_shown_and_audited(stack, admin, events, audit_lines, monkeypatch):
    notes.apply(stack, notes.CLAIMS)
    mia = notes.member(stack, profile={"name": "Mia Müller"})
    which = ("metadata", "mia", "--app", "notes")
    admin(*which, "--merge", '{"plan": "pro", "team": {"seats": 3}, "odd": "\\u001b\\u009b"}').ok()
    shown = admin("find", "mia", "--app", "notes").ok().out + admin(*which).ok().out
    assert "Mia Müller" in shown
    assert '"plan": "pro"' in shown
    assert "\x1b" not in shown
    assert "\x9b" not in shown
    saved_by_windows = '{"odd": null, "team": {"name": "é"}}'.encode("utf-16")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(saved_by_windows)))
    kept = {"plan": "pro", "team": {"seats": 3, "name": "é"}}
    assert admin.json(*which, "--merge", "-")["metadata"] == kept
    assert notes.payload_of(mia.login(jwt=True).ok()["jwt"])["seats"] == 3

    for bad in (
        "",
        "[1]",
        "{plan: pro}",
        '{"a": NaN}',
        '{"a": "\\ud800"}',
        '{"a": "' + "x" * 9000 + '"}',
    ):
        run = admin(*which, "--merge", bad)
        assert (run.code, "Unexpected" in run.err) == (2, False), run
    assert admin.json("find", "mia", "--app", "notes")["metadata"] == kept
    assert [type for type, _ in events()] == ["account.created"] + ["account.updated"] * 2
    assert [line["event"] for line in audit_lines()] == ["adminUpdate"] * 2


def test_webhooks_shows_resends_discards_and_tests(stack, admin):
    assert admin("webhooks").ok().out == "No app has a webhook.\n"
    with Outside(answers(status=503)) as server:
        notes.apply(stack, notes.webhook("crm", server), notes.webhook("mail", server))
        notes.member(stack)
        stack.deliver_events()
        stack.webhooks.drain()
        assert "Status503" in admin("webhooks").ok().out
        assert "The settings have crm, mail." in admin("webhooks", "cmr").err
        assert (admin("webhooks", "--test").code, len(server.received)) == (8, 4)

        server.behaviour = answers()
        assert admin("webhooks", "crm", "--test").ok().out == "crm in notes took the test.\n"
        assert admin.json("webhooks", "crm", "--resend") == {"resent": 1}
        stack.webhooks.drain()
        types = [one.json["type"] for one in server.received[4:]]
        assert types == ["webhook.test", "account.created"]
    assert [one["webhook"] for one in admin.json("webhooks")["failed"]] == ["mail"]
    assert admin("webhooks", "--discard").code != 0
    assert admin.json("webhooks", "--discard", "--yes") == {"discarded": 1}
    assert admin("webhooks").ok().out == "No delivery has failed.\n"
    assert [webhook_polling.is_lacking(it, stack.apps()) for it in ("on", "off")] == [False, True]
