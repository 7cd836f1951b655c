"""What the built client does only in a browser."""

import json

import pytest
from playwright.sync_api import expect

from tests.heavy.browser.served import ACCOUNT, PASSWORD, QUICK
from tests.support.tools import ROOT

VECTORS = json.loads((ROOT / "tests/data/vectors.json").read_text())
CLIENT = 'new saltgate.Client(location.origin, "demo-hmac:hmac-time")'


def test_the_vectors_hold_in_chromium(visit):
    browser = visit("demo")
    for vector in VECTORS["signed-time"]:
        sent = browser.run(
            """
            const real = crypto.getRandomValues;
            crypto.getRandomValues = (bytes) => {
              crypto.getRandomValues = real;
              bytes.set(vector.salt.match(/../g).map((pair) => parseInt(pair, 16)));
              return bytes;
            };
            let body;
            const fetch = async (_, init) => {
              body = JSON.parse(init.body);
              return Response.json({ rc: 0, data: { userId: "u" } });
            };
            const client = new saltgate.Client(location.origin, "app", { fetch, cost: vector.kdf });
            await client.register("joy", vector.password);
            return body;
            """,
            vector=vector,
        )
        assert sent["publicKey"] == vector["publicKey"]


def test_no_private_key_can_be_exported(visit):
    browser = visit(QUICK)
    browser.register()
    assert sorted(browser.stored()["keys"]) == [
        "AES-GCM secret sealed",
        "ECDSA private sealed",
        "ECDSA public exportable",
    ]


def test_argon2id_runs_in_a_worker_while_the_page_shows_progress(site, visit):
    site.python("demo").register(ACCOUNT, PASSWORD)
    browser = visit("demo")
    # With no WebAssembly on the page's own thread, only a worker can hash.
    browser.page.evaluate("delete globalThis.WebAssembly")
    release = browser.profile.hold("**/argon2-worker*.js")
    browser.field("Account").fill(ACCOUNT)
    browser.field("Password").fill(PASSWORD)
    browser.page.keyboard.press("Enter")
    expect(browser.main.get_by_role("progressbar", name="Securing your password")).to_be_visible()
    browser.page.keyboard.press("Enter")

    with browser.page.expect_worker():
        release()
    expect(browser.title).to_have_text(ACCOUNT)
    assert browser.page.workers == []
    logins = [it.method for it in browser.profile.requests if it.url.endswith("/login")]
    assert logins.count("POST") == 1


def test_a_login_loads_one_worker_and_no_password_list(site, visit):
    site.python("demo").register(ACCOUNT, PASSWORD)
    browser = visit("demo")
    browser.log_in()
    expect(browser.title).to_have_text(ACCOUNT)
    scripts = {path.split(".")[0] for path in browser.profile.paths() if path.endswith(".js")}
    # The account page loads its own parts after the login.
    scripts -= {
        f"/page/{it}" for it in ("profile", "profile-fields", "consents", "asking", "extras")
    }
    assert {it for it in scripts if it.startswith("/page/")} == {
        "/page/page",
        "/page/argon2-worker",
    }


def test_tabs_share_one_refresh(site, visit):
    first = visit(QUICK)
    first.register()
    tabs = [first, first.profile.open(first.page.url)]
    site.clock.ahead = 7200
    # The refresh is held back until both tabs have been told that the token is stale.
    release = first.profile.hold("**/refresh")
    for tab in tabs:
        with tab.page.expect_response(lambda it: it.url.endswith("/me") and "40004" in it.text()):
            tab.run(f"globalThis.asking = {CLIENT}.me();")
    first.page.wait_for_timeout(300)
    release()

    assert [tab.page.evaluate("asking")["account"] for tab in tabs] == [ACCOUNT, ACCOUNT]
    assert first.profile.paths().count("/refresh") == 1


def test_first_uses_that_race_make_one_device(visit):
    keys = visit(QUICK).run("""
        const publicKey = async () => {
          const pair = await new saltgate.BrowserStorage().deviceKey("new scope");
          return (await crypto.subtle.exportKey("jwk", pair.publicKey)).x;
        };
        // The second use starts and ends while the first is still making its keys.
        let second;
        crypto.subtle.generateKey = async (...args) => {
          delete crypto.subtle.generateKey;
          second = await publicKey();
          return crypto.subtle.generateKey(...args);
        };
        return [await publicKey(), second];
    """)
    assert len(set(keys)) == 1


@pytest.mark.parametrize("ahead", [600, -600])
def test_a_wrong_clock_is_corrected(site, visit, ahead):
    site.clock.ahead = ahead
    browser = visit(QUICK)
    browser.register()
    browser.reload()
    expect(browser.title).to_have_text(ACCOUNT)


@pytest.mark.parametrize("damage", ["entry.format = 2", "entry.sealed.iv[0] ^= 1"])
def test_a_record_that_cannot_be_read_gives_the_login_form_and_is_left_alone(visit, damage):
    browser = visit(QUICK)
    browser.register()
    browser.run(f"""
        const done = (request) => new Promise((resolve) => (request.onsuccess = resolve))
          .then(() => request.result);
        const database = await done(indexedDB.open("saltgate"));
        const store = database.transaction("clients", "readwrite").objectStore("clients");
        const scope = `${{location.origin}} {QUICK}`;
        const entry = await done(store.get(scope));
        {damage};
        await done(store.put(entry, scope));
    """)
    before = json.loads(browser.stored()["text"])
    browser.reload()
    expect(browser.title).to_have_text("Log in")
    # The client works beside the record, so the storage may have more than it had.
    (record,) = (it for part in before if isinstance(part, list) for it in part if "sealed" in it)
    assert any(isinstance(it, list) and record in it for it in json.loads(browser.stored()["text"]))


def test_a_copy_of_the_storage_without_its_keys_starts_logged_out(visit, new_profile):
    first = visit(QUICK)
    first.register()
    state = first.profile.context.storage_state(indexed_db=True)
    copy = new_profile(storage_state=state).open(first.page.url)
    copy.log_in()
    expect(copy.title).to_have_text(ACCOUNT)
    copy.reload()
    expect(copy.title).to_have_text(ACCOUNT)


def test_blocked_storage_is_reported(site, new_profile):
    profile = new_profile()
    profile.context.add_init_script("""
        const refuse = () => { throw new DOMException("Blocked.", "SecurityError"); };
        indexedDB.open = refuse;
        Object.defineProperty(globalThis, "localStorage", { get: refuse });
    """)
    expect(profile.open(site.url).main).to_contain_text("Allow this site to store data")
