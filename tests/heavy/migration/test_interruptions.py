"""An export or an import that a signal ends, or whose file or disk gets in the way."""

import errno
import os
import signal

import pytest

from saltgate_admin.exporting import envelope
from tests.migration import exports


def at_the_last_line(monkeypatch, happen):
    finish = envelope.Writer.finish
    monkeypatch.setattr(envelope.Writer, "finish", lambda writer: (happen(), finish(writer)))


@pytest.fixture
def send():
    """Only once a handler is in place, or a fault would end the test run itself."""
    usual = {number: signal.signal(number, signal.SIG_DFL) for number in SIGNALS}

    def send(number):
        assert signal.getsignal(number) is not signal.SIG_DFL
        os.kill(os.getpid(), number)

    yield send
    for number, handler in usual.items():
        signal.signal(number, handler)


SIGNALS = [signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT]


@pytest.mark.parametrize("number", SIGNALS)
def test_an_export_that_is_ended_leaves_no_file_and_is_logged(site, monkeypatch, send, number):
    site.imported()

    def end():
        assert site.audit[-1]["event"] == "adminExportStarted"
        send(number)

    at_the_last_line(monkeypatch, end)
    with pytest.raises(SystemExit, match=str(128 + number)):
        site.admin("export", str(site.folder / "out"), "--plain")
    assert [path.name for path in site.folder.iterdir()] == ["users"]
    assert (site.audit[-1]["event"], site.audit[-1]["rc"]) == ("adminExport", 20001)
    assert signal.getsignal(number) is signal.SIG_DFL


def test_under_nohup_an_export_goes_on(site, monkeypatch, send):
    signal.signal(signal.SIGHUP, signal.SIG_IGN)
    at_the_last_line(monkeypatch, lambda: send(signal.SIGHUP))
    site.admin("export", str(site.folder / "out"), "--plain").ok()


def test_an_import_that_is_ended_is_logged(site, send):
    events = site.stack.client("dynamodb").meta.events
    events.register("after-call.dynamodb.TransactWriteItems", lambda **_: send(signal.SIGTERM))
    with pytest.raises(SystemExit, match="143"):
        site.load(exports.TABLE)
    logged = [(line["event"], line["rc"]) for line in site.audit]
    assert logged == [("adminImportStarted", 0), ("adminImport", 20001)]


def refuse(number):
    raise OSError(number, os.strerror(number))


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_appears_during_an_export_is_not_replaced(site, monkeypatch, has_links):
    path = site.folder / "out"
    if not has_links:
        monkeypatch.setattr(os, "link", lambda *_: refuse(errno.EPERM))
    site.admin("export", str(path), "--plain").ok()
    assert path.read_text().endswith('{"end":0}\n')
    path.unlink()
    at_the_last_line(monkeypatch, lambda: path.write_text("precious"))
    run = site.admin("export", str(path), "--plain")
    assert (run.code, "appeared" in run.err, path.read_text()) == (2, True, "precious")
    assert (list(site.folder.iterdir()), site.audit[-1]["rc"]) == ([path], 20001)


def test_an_export_to_a_full_disk_says_so(site, monkeypatch):
    at_the_last_line(monkeypatch, lambda: refuse(errno.ENOSPC))
    assert "No space left" in site.admin("export", str(site.folder / "out"), "--plain").err
    assert list(site.folder.iterdir()) == []
