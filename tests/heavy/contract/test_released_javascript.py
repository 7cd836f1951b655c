"""Programs that use a released JavaScript client still compile, and find what it stored."""

from tests.release import stored
from tests.release.recordings import FOLDER, RELEASES, each_later_release, recorded
from tests.support.clock import FakeClock
from tests.support.tools import ROOT, run


def test_the_client_keeps_its_names_and_types():
    options = "--ignoreConfig --noEmit --strict --skipLibCheck --target es2022 --lib es2023,dom"
    options += " --module esnext --moduleResolution bundler"
    programs = [FOLDER / release / "calls.ts" for release in RELEASES]
    sources = ROOT.glob("clients/js/src/**/*.d.ts")
    run(ROOT / "clients/js/node_modules/.bin/tsc", *options.split(), *programs, *sources)


@each_later_release
def test_the_client_goes_on_from_its_storage(release, tmp_path):
    known = recorded(release, "known")
    with stored.reopened(release, tmp_path, FakeClock(known["clock"]["now"])) as stack:
        found = stored.javascript_client(stack, "open", FOLDER / release / "browser-storage.json")
    assert found == known["javascript"]
