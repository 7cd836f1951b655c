import { button, h } from "../ui/dom.js";
import { knows, moment, say } from "../words/language.js";

/** @typedef {import("../client/saltgate.js").HistoryEntry} Entry */

// An unlisted client is known here by its id, which is no name.
const LONGEST_NAME = 100;

/**
 * Opens the account's history beneath `row`, newest first.
 * @param {Page} page
 * @param {import("../ui/row.js").Row} row
 */
export default async function showHistory(page, row) {
  const list = h("ol", { class: "history" });
  const older = button(say("showOlder"), () => page.attempt(more));
  /** @type {string | null} */
  let cursor = null;
  async function more() {
    /** @type {HTMLElement[]} */
    let lines;
    do {
      const found = await page.client.history(cursor);
      [lines, cursor] = [found.entries.map((entry) => line(page, entry)), found.cursor];
    } while (cursor && !lines.length);
    list.append(...lines);
    if (!cursor) older.remove();
    lines[0]?.focus();
  }
  const buttons = h("div", { class: "buttons" }, older, button(say("hide"), row.close, "quiet"));
  await more();
  row.open(list.firstChild ? list : h("p", {}, say("noHistory")), buttons);
  list.querySelector("li")?.focus();
}

/**
 * @param {Page} page
 * @param {Entry} entry
 */
function line({ app }, entry) {
  const { by, count, device, client = "" } = entry;
  const named = client !== device && client.length <= LONGEST_NAME && client;
  const notes = [
    say(count > 1 ? "timesUntil" : "onceAt", { ...moment(entry.time), count }),
    by.type === "stranger" && say("byStranger"),
    !["user", "stranger"].includes(by.type) && say("byStaff", { app: app.name }),
    device && h("bdi", {}, device),
    named && h("bdi", {}, named),
  ].filter(Boolean);
  return h(
    "li",
    { tabindex: "-1", class: entry.outcome === "ok" ? undefined : "refused" },
    h("p", {}, sentence(entry)),
    h("p", { class: "hint" }, ...notes.flatMap((note) => [" · ", note]).slice(1)),
  );
}

/**
 * The words are named after the service's own: `didLogin`, `triedLogin`, `whyWrongCode`.
 * @param {Entry} entry
 */
function sentence({ event, outcome, method = "", reason = "", text }) {
  const key = (/** @type {string} */ start, /** @type {string} */ name) =>
    start + name.charAt(0).toUpperCase() + name.slice(1);
  const [did, tried, why] = [key("did", event), key("tried", event), key("why", reason)];
  const loggedIn = key("didLogin", method);
  if (outcome === "ok" && event === "login" && knows(loggedIn)) return say(loggedIn);
  if (outcome === "ok" && knows(did)) return say(did);
  if (outcome !== "ok" && knows(tried) && knows(why)) {
    const parts = { what: () => say(tried).textContent, why: () => say(why).textContent };
    return say(outcome === "failed" ? "eventFailed" : "eventRefused", parts);
  }
  return h("span", { lang: "en" }, text);
}
