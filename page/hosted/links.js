import { aside, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * In a new tab, so that the login under way stays.
 * @param {Page} page
 */
export function accountLink({ app }) {
  const href = `./?${new URLSearchParams({ bundleId: app.bundleId }).toString()}`;
  return h("a", { href, target: "_blank" }, say("openAccount"));
}

/** @param {Page} page */
export function anotherAccount(page) {
  return footnote(
    button(say("anotherAccount"), () => page.attempt(() => page.showLogIn()), "link"),
  );
}

/**
 * Whoever refuses the terms can still take their data, and leave.
 * @param {Page} page
 * @param {() => Promise<void>} next
 */
export function askForTerms(page, next) {
  const otherwise = h("div", {}, aside(accountLink(page)), anotherAccount(page));
  return page.go("terms", { next, otherwise });
}

/**
 * A name that a client chose is quoted, and cannot turn the sentence around it.
 * @param {import("./config.js").Asking} asking
 */
export function nameInASentence({ clientName, unlisted }) {
  return unlisted ? `“\u2068${clientName}\u2069”` : clientName;
}
