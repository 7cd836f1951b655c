// The way to a provider. Only an app that has one loads this.
import { Unavailable } from "../client/saltgate.js";
import { placeOf, tripPlace } from "../place.js";
import { button } from "../ui/dom.js";
import { mark } from "../ui/marks.js";
import { say } from "../words/language.js";

/** @typedef {import("../client/saltgate.js").ProviderPurpose} Purpose */

export { mark };

/**
 * @param {Page} page
 * @param {Provider} provider
 * @param {Purpose} purpose
 */
export function providerButton(page, provider, purpose) {
  const phrase = purpose === "confirm" ? "confirmWith" : "continueWith";
  const element = button([mark(provider.type), say(phrase, { provider: provider.name })], () =>
    page.attempt(() => leaveFor(page, provider, purpose)),
  );
  element.classList.add("provider");
  return element;
}

/**
 * @param {Page} page
 * @param {Provider} provider
 * @param {Purpose} purpose
 * @param {"assign" | "replace"} how
 */
export async function leaveFor(page, { id, name }, purpose, how = "assign") {
  page.notify(say("opening", { provider: name }));
  try {
    const url = await page.client.startProvider(id, { purpose, returnTo: page.purpose.returnTo });
    tripPlace.write(placeOf(page));
    // Back may bring this very page out of the browser's cache.
    addEventListener("pagehide", () => page.notify(), { once: true });
    location[how](url);
  } catch (error) {
    page.notify();
    if (!(error instanceof Unavailable)) throw error;
    page.notify(say("providerUnreached", { provider: name }), "bad");
  }
}
