"""What every screen must pass: axe, a narrow phone, the dark scheme, and Chinese."""

import re

from playwright.sync_api import expect

from tests.support.tools import ROOT

AXE = ROOT / "clients/js/node_modules/axe-core/axe.min.js"
DESKTOP, PHONE = {"width": 1280, "height": 800}, {"width": 320, "height": 640}
CHINESE = re.compile(r"[\u4e00-\u9fff]")

_RUN_AXE = """async () => (await axe.run({ resultTypes: ["violations"] })).violations.map(
  ({ id, impact, nodes }) => `${id} (${impact}): ${nodes[0].html}`)"""
_OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"
_A_CODE_WRAPS = """[...document.querySelectorAll(".codes code")]
  .some((code) => code.getClientRects().length > 1)"""


def audit(browser, view):
    page = browser.page
    if not page.evaluate("'axe' in globalThis"):
        page.evaluate(AXE.read_text())

    def switch(viewport, color_scheme):
        page.set_viewport_size(viewport)
        page.emulate_media(color_scheme=color_scheme)

    def speak(language):
        page.locator("#language").dispatch_event("click")
        expect(page.locator("html")).to_have_attribute("lang", language)

    assert page.evaluate(_RUN_AXE) == [], view
    switch(PHONE, "dark")
    assert not page.evaluate(_A_CODE_WRAPS), view
    assert page.evaluate(_OVERFLOW) == 0, view
    speak("zh-Hans")
    assert page.evaluate(_RUN_AXE) == [], view
    assert page.evaluate(_OVERFLOW) == 0, view
    phrases = page.locator("[data-live]").all_text_contents()
    assert phrases
    assert [phrase for phrase in phrases if not CHINESE.search(phrase)] == [], view
    speak("en")
    switch(DESKTOP, "light")
