"""The JavaScript client in an app's own page: workers, tabs, passkeys and older browsers."""

import pytest

from tests.heavy.browser.hashes import COUNT_HASHES, UNTIL_HASHING
from tests.heavy.browser.served import ACCOUNT, NEW_PASSWORD, PASSWORD
from tests.support.tools import ROOT

CLIENT = ROOT / "page/client"
POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'"
HTML = '<!doctype html><link rel="icon" href="/own/icon"><input autocomplete="username webauthn">'
START = """async () => {
  globalThis.saltgate = await import("/own/saltgate.js");
  const cost = { memoryKib: 19456, iterations: 2 };
  const passwordPolicy = new saltgate.PasswordPolicy({ refuseCommon: false });
  globalThis.client = new saltgate.Client(location.origin, "demo", { cost, passwordPolicy });
  globalThis.failure = (call) => call.then(() => "no error", ({ name }) => name);
}"""


class Tab:
    """An empty page on the service's origin, with the built client beside it."""

    def __init__(self, site, profile, before=""):
        self.profile, self.page = profile, profile.context.new_page()
        self.page.add_init_script(before)
        self.page.goto(f"{site.url}/own/")
        self.page.evaluate(START)

    def run(self, body, **names):
        names |= {"account": ACCOUNT, "password": PASSWORD}
        return self.page.evaluate(f"async ({{{', '.join(names)}}}) => {{ {body} }}", names)

    def sign_up(self):
        return self.run("""
            await client.register(account, password);
            return client.login(account, password);
        """)

    def plug_in_authenticator(self, *credentials):
        """Gives a function that lists its credentials."""
        session = self.profile.context.new_cdp_session(self.page)
        session.send("WebAuthn.enable")
        options = {"protocol": "ctap2", "transport": "internal", "hasResidentKey": True}
        options |= {"hasUserVerification": True, "isUserVerified": True}
        which = session.send("WebAuthn.addVirtualAuthenticator", {"options": options})
        for credential in credentials:
            session.send("WebAuthn.addCredential", which | {"credential": credential})
        return lambda: session.send("WebAuthn.getCredentials", which)["credentials"]


def serve_own_page(route):
    name = route.request.url.rpartition("/")[2]
    if name.endswith(".js"):
        route.fulfill(path=CLIENT / name, content_type="text/javascript")
    else:
        headers = {"Content-Security-Policy": POLICY}
        route.fulfill(body=HTML, content_type="text/html", headers=headers)


@pytest.fixture
def new_tab(site, new_profile):
    def make(before=""):
        profile = new_profile()
        profile.context.route("**/own/**", serve_own_page)
        return Tab(site, profile, before)

    return make


def test_prepare_leaves_only_the_hash_and_the_login_for_the_click(site, new_tab):
    site.python("demo").register(ACCOUNT, PASSWORD)
    # With no WebAssembly on the page's own thread, only a worker can hash.
    tab = new_tab("delete globalThis.WebAssembly")
    with tab.page.expect_worker() as started, tab.page.expect_response("**/getSalt"):
        tab.run("client.prepare(); client.prepare(account);")
    with started.value.expect_event("close"):
        tab.run("await client.login(account, password);")
    asked = [(it.method, it.url.rpartition("/")[2]) for it in tab.profile.requests]
    assert sorted(it for it in asked if it[1] not in ("", "icon", "saltgate.js", "shared.js")) == [
        ("GET", "argon2-worker.js"),
        ("GET", "login"),
        ("POST", "getSalt"),
        ("POST", "login"),
    ]
    assert asked[-1] == ("POST", "login")


def test_a_known_device_hashes_in_a_pause_and_only_that_password_gains(new_tab):
    tab = new_tab(COUNT_HASHES)
    tab.sign_up()
    tab.page.clock.install()

    def log_in(prepared, typed):
        tab.run("hashed.length = 0; client.prepare(account, prepared);", prepared=prepared)
        tab.run(UNTIL_HASHING)
        outcome = tab.run("return failure(client.login(account, typed));", typed=typed)
        return outcome, tab.page.evaluate("hashed")

    assert log_in(PASSWORD, PASSWORD) == ("no error", [PASSWORD])
    assert log_in("half", PASSWORD) == ("no error", ["half", PASSWORD])
    assert log_in(PASSWORD, "wrong") == ("WrongCredentials", [PASSWORD, "wrong"])

    tab.run("hashed.length = 0; client.prepare(account, password);")
    tab.run(UNTIL_HASHING)
    tab.page.clock.fast_forward(60_000)
    tab.run("await client.login(account, password);")
    assert tab.page.evaluate("hashed") == [PASSWORD, PASSWORD]


@pytest.mark.parametrize(
    "taking_back",
    [
        "client.prepare('', '');",
        "client.prepare('', password);",
        "await client.loginWithPasskey();",
    ],
)
def test_a_prepared_password_is_forgotten(new_tab, taking_back):
    tab = new_tab(COUNT_HASHES)
    tab.plug_in_authenticator()
    tab.sign_up()
    tab.run("await client.addPasskey(password);")
    tab.run("hashed.length = 0; client.prepare(account, password);")
    tab.run(UNTIL_HASHING + taking_back)
    tab.run("await client.login(account, password);")
    assert tab.page.evaluate("hashed") == [PASSWORD, PASSWORD]


def test_the_next_key_stops_the_hash_of_the_last(new_tab):
    tab = new_tab(COUNT_HASHES)
    tab.sign_up()
    stopped = tab.run(f"""
        const [post, end] = [Worker.prototype.postMessage, Worker.prototype.terminate];
        const stopped = [];
        Worker.prototype.postMessage = function (job) {{
          this.typed = job.password;
          if (job.password === "half") hashed.push(job.password);  // as if it took for ever
          else post.call(this, job);
        }};
        Worker.prototype.terminate = function () {{
          stopped.push(this.typed);
          end.call(this);
        }};
        hashed.length = 0;
        client.prepare(account, "half");
        {UNTIL_HASHING}
        client.prepare(account, password);
        await client.login(account, password);
        return stopped;
    """)
    assert stopped == ["half", PASSWORD]
    assert tab.page.evaluate("hashed") == ["half", PASSWORD]


def test_with_workers_blocked_nothing_hashes_while_the_user_types(new_tab):
    tab = new_tab("globalThis.Worker = function () { throw new DOMException('blocked'); };")
    tab.sign_up()
    counts = tab.run("""
        const instantiate = WebAssembly.instantiate;
        let hashes = 0;
        WebAssembly.instantiate = (...args) => (hashes++, instantiate(...args));
        client.prepare(account, password);
        await new Promise((resolve) => setTimeout(resolve, 1000));
        const early = hashes;
        await client.login(account, password);
        return [early, hashes];
    """)
    assert counts == [0, 1]


def test_a_refusal_that_was_prefetched_ends_with_a_passkey_login(new_tab):
    owner, other = new_tab(), new_tab()
    credentials = owner.plug_in_authenticator()
    user_id = owner.sign_up()["userId"]
    owner.run("await client.addPasskey(password); await client.setDeviceLock(password, true);")
    other.plug_in_authenticator(*credentials())
    with other.page.expect_response("**/getSalt") as refused:
        other.run("client.prepare(account);")
    assert refused.value.json()["rc"] == 40002
    other.run("await client.loginWithPasskey(); await client.logout();")
    assert other.run("return client.login(account, password);")["userId"] == user_id


def test_a_slow_typist_causes_few_hashes(new_tab):
    tab = new_tab(COUNT_HASHES)
    tab.sign_up()
    hashed = tab.run("""
        hashed.length = 0;
        for (const typed of ["a", "ab", "abc", "abcd", "abcde"]) {
          client.prepare(account, typed);
          await new Promise((resolve) => setTimeout(resolve, 400));
        }
        await client.login(account, password);
        return hashed;
    """)
    assert sorted(hashed) == sorted(["a", PASSWORD])


def test_a_browser_without_simd_hashes_in_the_other_worker(site, new_tab):
    user_id = site.python("demo").register(ACCOUNT, "crème brûlée 密码")
    tab = new_tab("delete globalThis.WebAssembly")
    refuse = "WebAssembly.instantiate = async () => { throw new WebAssembly.CompileError(); };"
    script = refuse + (CLIENT / "argon2-worker.js").read_text()
    tab.profile.context.route(
        "**/argon2-worker.js", lambda it: it.fulfill(body=script, content_type="text/javascript")
    )
    assert tab.run("return client.login(account, 'crème brûlée 密码');")["userId"] == user_id
    assert "/own/hashing-worker.js" in tab.profile.paths()


@pytest.mark.parametrize(
    "lack",
    [
        "delete Navigator.prototype.locks",
        """const real = crypto.subtle.importKey.bind(crypto.subtle);
        crypto.subtle.importKey = async (...args) => {
          if (args[2] === "Ed25519") throw new DOMException("Unknown.", "NotSupportedError");
          return real(...args);
        };""",
    ],
    ids=["Web Locks", "Ed25519"],
)
def test_an_old_browser_is_told_to_update_before_anything_is_sent(new_tab, lack):
    tab = new_tab(lack)
    assert tab.run("return failure(client.register(account, password));") == "UnsupportedBrowser"
    assert "/register" not in tab.profile.paths()


def test_another_tab_hears_of_a_login_and_of_a_logout_with_no_network(site, new_tab):
    first = new_tab()
    second = Tab(site, first.profile)
    second.run("globalThis.heard = []; client.subscribe((user) => heard.push(user?.userId));")
    wait = "while (heard.length < count) await new Promise((go) => setTimeout(go, 10));"
    second.run(wait, count=1)
    user_id = first.sign_up()["userId"]
    second.run(wait, count=2)
    first.profile.context.set_offline(True)
    assert first.run("return failure(client.logout());") == "Unavailable"
    first.profile.context.set_offline(False)
    assert second.run(f"{wait} return heard;", count=3) == [None, user_id, None]
    assert second.run("return failure(client.me());") == "NotLoggedIn"


def test_a_passkey_passes_the_lock_and_stands_in_for_the_password(new_tab):
    laptop = new_tab()
    credentials = laptop.plug_in_authenticator()
    user_id = laptop.sign_up()["userId"]
    assert laptop.run("return failure(client.addPasskey('wrong'));") == "WrongCredentials"
    assert credentials() == []
    laptop.run("""
        await client.setDeviceLock(password, true);
        await client.addPasskey(password, { name: "Laptop" });
    """)
    assert laptop.run("return client.addPasskey(password).catch((it) => it.reason);") == "duplicate"

    phone = new_tab()
    phone.plug_in_authenticator(*credentials())
    methods = phone.run("return client.login(account, password).catch((it) => it.methods);")
    assert "passkey" in methods
    assert phone.run("return client.loginWithPasskey({ autofill: true });")["userId"] == user_id
    phone.run(
        """
        await client.changePassword({ passkey: true }, chosen);
        await client.login(account, chosen);
        """,
        chosen=NEW_PASSWORD,
    )

    phone.page.route("**/login", lambda it: (it.fetch(), it.abort()), times=2)
    assert phone.run("return client.loginWithPasskey();")["userId"] == user_id
    [factor] = phone.run("return client.factors();")
    assert (factor["type"], factor["name"]) == ("passkey", "Laptop")
    # With nothing excluded, the authenticator replaces the passkey that confirms the change.
    phone.run("""
        const create = navigator.credentials.create.bind(navigator.credentials);
        navigator.credentials.create = ({ publicKey }) =>
          create({ publicKey: { ...publicKey, excludeCredentials: [] } });
        const { factorId } = await client.addPasskey({ passkey: true });
        await client.removeFactor({ passkey: true }, factorId);
    """)
    assert phone.run("return failure(client.loginWithPasskey());") == "WrongCredentials"


def test_autofill_renews_its_challenge_until_a_password_login_ends_it(new_tab):
    tab = new_tab("""
        globalThis.challenges = [];
        PublicKeyCredential.isConditionalMediationAvailable = async () => true;
        navigator.credentials.get = ({ publicKey, signal }) => new Promise((_, reject) => {
          challenges.push(String(publicKey.challenge));
          signal.onabort = () => reject(signal.reason);
        });
    """)
    tab.page.clock.install()
    with tab.page.expect_response("**/passkeyOptions"):
        tab.run("globalThis.waiting = failure(client.loginWithPasskey({ autofill: true }));")
    wait = "while (challenges.length < count) await new Promise((go) => setTimeout(go, 10));"
    tab.run(wait, count=1)
    tab.page.clock.fast_forward(241_000)
    assert len(set(tab.run(f"{wait} return challenges;", count=2))) == 2
    tab.sign_up()
    assert tab.run("return waiting;") == "PasskeyCancelled"
