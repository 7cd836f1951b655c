"""A program that uses every export of the JavaScript client 0.1.0 still compiles."""

from tests.release.recordings import FOLDER
from tests.support.tools import ROOT, run


def test_the_client_keeps_its_names_and_types():
    options = "--ignoreConfig --noEmit --strict --skipLibCheck --target es2022 --lib es2023,dom"
    options += " --module esnext --moduleResolution bundler"
    sources = ROOT.glob("clients/js/src/**/*.d.ts")
    run(ROOT / "clients/js/node_modules/.bin/tsc", *options.split(), FOLDER / "calls.ts", *sources)
