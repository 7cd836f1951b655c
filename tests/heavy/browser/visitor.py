"""Uses the page as a person does: by its labels and the names of its buttons."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from tests.heavy.browser.served import ACCOUNT, PASSWORD
from tests.support.tools import ROOT

_REPORT_VIOLATIONS = """addEventListener("securitypolicyviolation", (event) =>
  console.error(`CSP violation: ${event.violatedDirective}`))"""
_DUMP_STORAGE = """async () => {
  const done = (request) => new Promise((resolve) => {
    request.onsuccess = () => resolve(request.result);
  });
  const found = [{ ...localStorage }, { ...sessionStorage }, document.cookie, history.state];
  found.push(location.href, await caches.keys());
  for (const { name } of await indexedDB.databases()) {
    const database = await done(indexedDB.open(name));
    for (const table of database.objectStoreNames) {
      const store = () => database.transaction(table).objectStore(table);
      found.push(await done(store().getAllKeys()), await done(store().getAll()));
    }
  }
  const keys = [];
  const text = JSON.stringify(found, (_, value) => {
    if (value instanceof CryptoKey) keys.push(value);
    const isBytes = value instanceof ArrayBuffer || ArrayBuffer.isView(value);
    return isBytes ? new TextDecoder().decode(value) : value;
  });
  const describe = async (key) => {
    const exported = await crypto.subtle.exportKey("jwk", key).catch(() => undefined);
    return `${key.algorithm.name} ${key.type} ${exported ? "exportable" : "sealed"}`;
  };
  return { text, keys: await Promise.all(keys.map(describe)) };
}"""


class Profile:
    """A browser context, with all that it sent and all that it complained of."""

    def __init__(self, context):
        self.context = context
        self.requests = []
        self.complaints = []
        self.allowed_hosts = {"127.0.0.1", "localhost"}
        self.has_client = False
        context.set_default_timeout(30_000)
        context.add_init_script(_REPORT_VIOLATIONS)
        context.on("request", lambda request: self.requests.append(request))
        context.on("weberror", lambda failure: self.complaints.append(str(failure.error)))
        context.on("console", lambda message: self._note(message))

    def _note(self, message):
        # Chromium logs every 4xx, and refusals are part of the stories.
        if message.type == "error" and not message.text.startswith("Failed to load resource"):
            self.complaints.append(message.text)

    def open(self, url, prepare=None):
        """A new tab. `prepare` gets the visitor before the page loads."""
        visitor = Visitor(self, self.context.new_page())
        if prepare:
            prepare(visitor)
        visitor.page.goto(url)
        visitor.settle()
        return visitor

    def hold(self, pattern):
        """Keeps matching requests waiting until the returned function is called."""
        waiting, released = [], False

        def release():
            nonlocal released
            released = True
            for route in waiting:
                route.continue_()

        self.context.route(pattern, lambda it: it.continue_() if released else waiting.append(it))
        return release

    def serve_client(self):
        """The stack serves the client only inside the page's bundle, so take it from the disk."""
        if not self.has_client:
            self.has_client = True
            self.context.route(
                "**/page/client/*",
                lambda route: route.fulfill(path=ROOT / urlsplit(route.request.url).path[1:]),
            )

    def paths(self):
        return [urlsplit(url).path for url in self.urls()]

    def urls(self):
        return [request.url.removeprefix("blob:") for request in self.requests]


class Visitor:
    def __init__(self, profile, page):
        self.profile, self.page = profile, page
        self.main = page.get_by_role("main")
        self.title = self.main.get_by_role("heading", level=1)
        self.notice = page.locator("#notice")
        self.problem = self.main.get_by_role("alert")

    def settle(self):
        self.page.locator("#screen:not(.busy) h1").wait_for()

    def field(self, label):
        return self.main.get_by_label(label, exact=True).and_(self.page.locator("input"))

    def press(self, name, within=None):
        (within or self.main).get_by_role("button", name=name, exact=True).click()
        self.settle()

    def follow(self, name):
        before = self.title.inner_text()
        self.main.get_by_role("link", name=name).click()
        expect(self.title).not_to_have_text(before)

    def submit(self, button, fields):
        for label, value in fields.items():
            self.field(label).fill(value)
        self.press(button, self.main.locator("form"))

    def rows(self, section):
        return self.main.get_by_role("region", name=section, exact=True).locator(".rows > li")

    def row(self, section, title):
        return self.rows(section).filter(has=self.page.get_by_role("heading", name=title))

    def register(self, account=ACCOUNT, password=PASSWORD):
        self.follow("Create an account")
        self.submit("Create account", {"Account": account, "Password": password})
        if self.title.inner_text() == "Add a way back in":
            self.press("Not now")

    def recovery_codes(self):
        """Reads them, and goes on."""
        expect(self.title).to_have_text("Save your recovery codes")
        codes = self.main.locator(".codes code").all_inner_texts()
        self.press("I have saved them")
        return codes

    def turn_lock_on(self):
        self.press("Turn on")
        self.submit("Turn on device lock", {"Password": PASSWORD})
        codes = self.recovery_codes()
        self.press("Done")
        return codes

    def log_in(self, account=ACCOUNT, password=PASSWORD):
        self.submit("Log in", {"Account": account, "Password": password})

    def reload(self):
        self.page.reload()
        self.settle()

    def newest_code(self, purpose):
        """From the side panel, as a newcomer would get it."""
        newest = self.page.locator(".messages .message").first
        expect(newest).to_contain_text(purpose)
        return newest.locator("mark").inner_text()

    def stored(self):
        """`text`, all that scripts can read from storage, and `keys`, the CryptoKeys in it."""
        return self.page.evaluate(_DUMP_STORAGE)

    def run(self, body, **names):
        """Runs JavaScript with the built client as `saltgate`, and these names."""
        self.profile.serve_client()
        return self.page.evaluate(
            f"""async ({{{", ".join(names)}}}) => {{
              const saltgate = await import("/page/client/saltgate.js");
              {body}
            }}""",
            names,
        )
