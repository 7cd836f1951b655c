"""What a user waits for at a login, beside libsodium's Argon2id alone."""

import secrets
import time
from collections.abc import Callable
from functools import partial
from unittest import mock

from nacl.pwhash import argon2id
from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.figures import Findings, Target, series_in_turns, table
from benchmarks.parts.cold import first_reply
from benchmarks.rig import requests
from benchmarks.rig.bench import Rig
from benchmarks.rig.gateway import BUILT, Gateway
from saltgate import Client, Cost, MemoryStorage
from saltgate_local import server, site
from tests.heavy.browser.chromium import launch_options

ROUNDS = 12
COST, NAME, PASSWORD = Cost(), "joy@example.com", "tiny owls read maps"
# A quick typist. A password manager fills the form at once, and the user then finds the button.
KEY_MS, BUTTON_MS = 100, 500
HASH, PYTHON = "libsodium's Argon2id alone", "the Python client's login, CPU"
KNOWN, COLD = "Chromium, a known device", "cold starts of /getSalt and /login"
AT_ONCE = "the same, with Enter right after the last key"
TYPED, FILLED = "Chromium, a new device, cold functions", "the same, with a password manager"

# Logged in is when the reply to POST /login has arrived. The GET before it only wakes the function.
STOPWATCH = """{
  const send = fetch;
  let clicked, stop;
  window.waited = new Promise((resolve) => { stop = resolve; });
  addEventListener("submit", () => { clicked = performance.now(); }, true);
  window.fetch = async (input, options) => {
    const reply = await send(input, options);
    const isLogin = reply.url.endsWith("/login") && (options ?? input).method === "POST";
    if (isLogin) stop(reply.ok ? performance.now() - clicked : null);
    return reply;
  };
}"""


def run(rig: Rig) -> Findings:
    stack = rig.new_stack()
    probe = requests.new_device(stack, "ES256")
    with (
        Gateway(rig, stack) as gateway,
        mock.patch.object(site, "with_panel", lambda reply: reply),  # The page as it is deployed.
        server.running(stack) as url,
        Client(url, "demo", storage=MemoryStorage()) as client,
        sync_playwright() as playwright,
        playwright.chromium.launch(**launch_options()) as browser,
    ):
        client.register(NAME, PASSWORD)
        address = f"{url}/?bundleId=demo"
        known = _new_page(browser)

        def on_known_device(button_ms: int) -> float:
            gateway.warm_up(probe)
            waited = _log_in(known, address, KEY_MS, button_ms)
            _log_out(known, address)
            return waited

        def on_new_device(key_ms: int) -> float:
            gateway.cool_down()
            page = _new_page(browser)
            with page.context:
                return _log_in(page, address, key_ms, BUTTON_MS)

        def cold_starts() -> float:
            return sum(
                first_reply(partial(rig.function, name, stack), partial(event, probe))
                for name, event in BUILT.items()
            )

        subjects: dict[str, Callable[[], float]] = {
            HASH: _hash_alone,
            PYTHON: partial(_cpu_ms, partial(client.login, NAME, PASSWORD)),
            COLD: cold_starts,
            TYPED: partial(on_new_device, KEY_MS),
            FILLED: partial(on_new_device, 0),
            KNOWN: partial(on_known_device, BUTTON_MS),
            AT_ONCE: partial(on_known_device, 0),
        }
        ms = series_in_turns(rig.sized(ROUNDS), subjects)

    in_a_row = ms[HASH] + ms[COLD]
    ratios = {name: ms[name] / ms[HASH] for name in (PYTHON, KNOWN, AT_ONCE)}
    ratios |= {name: ms[name] / in_a_row for name in (TYPED, FILLED)}
    floors = dict.fromkeys((PYTHON, KNOWN, AT_ONCE), "the hash")
    text = table(
        ["a login", "time", "ratio", "to"],
        *([name, ms[name].show(" ms"), "", ""] for name in (HASH, COLD)),
        *(
            [name, ms[name].show(" ms"), ratio.show("×"), floors.get(name, "that plus both starts")]
            for name, ratio in ratios.items()
        ),
    )
    targets = [
        Target("The Python client's login CPU, to the hash", ratios[PYTHON], "×", 1.25, 1.05),
        Target("Chromium on a known device, to the hash", ratios[KNOWN], "×", 1.8, 1.3),
        Target("The same with Enter at once, to the hash", ratios[AT_ONCE], "×", 1.8, 1.3),
        Target("A new device, to the hash and two cold starts", ratios[TYPED], "×", 0.8, 0.6),
    ]
    return Findings(text, targets)


def _hash_alone() -> float:
    arguments = PASSWORD.encode(), secrets.token_bytes(16), COST.iterations, COST.memory_kib * 1024
    return _cpu_ms(partial(argon2id.kdf, 32, *arguments))


def _cpu_ms(act: Callable[[], object]) -> float:
    """Of this thread, which leaves out the gateway's."""
    started = time.thread_time()
    act()
    return (time.thread_time() - started) * 1000


def _new_page(browser: Browser) -> Page:
    page = browser.new_context(locale="en").new_page()
    page.add_init_script(STOPWATCH)
    return page


def _log_out(page: Page, address: str) -> None:
    # The screen after a login may be a suggestion, which a new visit skips.
    page.locator("input[autocomplete^=username]").wait_for(state="hidden")
    page.goto(address)
    page.get_by_role("button", name="Log out", exact=True).first.click()
    page.locator("input[type=password]").wait_for()


def _log_in(page: Page, address: str, key_ms: int, button_ms: int) -> float:
    page.goto(address)
    for field, text in (
        ("input[autocomplete^=username]", NAME),
        ("input[type=password]", PASSWORD),
    ):
        if key_ms:
            page.locator(field).press_sequentially(text, delay=key_ms)
        else:
            page.locator(field).fill(text)
    if button_ms:
        page.wait_for_timeout(button_ms)
        page.locator("form button.primary").click()
    else:
        page.keyboard.press("Enter")
    return float(page.evaluate("window.waited"))
