// The browser's history keeps a login's pages after it has ended. Going to one must not answer
// the client a second time.
import { rewind } from "../address.js";
import { actions, card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { stored } from "../ui/stored.js";
import { say } from "../words/language.js";

/**
 * Reads or sets this tab's note. It is named by a digest, as a request may hold an ID token.
 * @param {string} request
 * @param {"yes" | ""} [value]
 */
export async function answered(request, value) {
  const query = new URLSearchParams(request);
  query.delete("requested_at");
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(query.toString()));
  return stored(`answered-${new Uint32Array(digest, 0, 2).join()}`, value, "sessionStorage");
}

/** @param {string} request */
export async function isRevisit(request) {
  const [visit] = /** @type {PerformanceNavigationTiming[]} */ (
    performance.getEntriesByType("navigation")
  );
  // A client may send the same request anew.
  return Boolean(await answered(request, visit?.type === "navigate" ? "" : undefined));
}

/**
 * @param {string} request
 * @param {string} clientName
 */
export function answeredScreen(request, clientName) {
  const back = () => (history.state ? rewind() : history.back());
  async function again() {
    await answered(request, "");
    history.replaceState(0, ""); // the entry before this one is now the client's
    location.reload();
  }
  return card(
    "loginDone",
    say("loginDoneLead", { app: clientName }),
    actions(
      history.length > 1 && button(say("goBack"), back, "primary"),
      button(say("startAgain"), again),
    ),
  );
}
