import { NotPossible } from "../client/saltgate.js";
import { clientName, fact, scopeList, whereabouts } from "../parts/asking.js";
import { card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { accountLink, anotherAccount } from "./links.js";

/**
 * @typedef {object} Question
 * @property {import("./config.js").Asking} asking
 * @property {string} [userCode] set if a device asks
 * @property {() => Promise<void>} allow
 * @property {() => unknown} deny
 * @property {Phrasing} [phrasing]
 */

/**
 * Asks whether a client may have what it wants.
 * @param {Page} page
 * @param {Question} question
 */
export function consentScreen(page, { asking, userCode, allow, deny, phrasing }) {
  const { unlisted, local, resource, scopes, firstParty } = asking;
  const everything = firstParty && !resource && say("scopeAll", { app: page.app.name });
  async function agree() {
    try {
      await allow();
    } catch (error) {
      if (!(error instanceof NotPossible && error.reason === "tooManyConsents")) throw error;
      page.notify(h("span", {}, say("tooManyConsents"), " ", accountLink(page)), "bad");
    }
  }
  return card(
    userCode ? "allowDevice" : "allowClient",
    say(userCode ? "allowDeviceLead" : "allowClientLead", { app: page.app.name }),
    userCode && h("code", { class: "secret user-code" }, userCode),
    h(
      "dl",
      { class: "facts" },
      ...fact(
        "askedBy",
        h("strong", {}, clientName(asking)),
        unlisted && h("p", { class: "hint" }, say("nameIsItsOwn")),
      ),
      ...whereabouts(asking, resource ? [resource] : []),
      ...fact("account", h("bdi", {}, page.name())),
      ...fact("itCould", scopeList(scopes, everything || undefined)),
    ),
    h("p", { class: "hint" }, say("accessLasts")),
    userCode && h("p", { class: "warning warn" }, say("deviceTrick")),
    local && h("p", { class: "warning warn" }, say("returnsHere")),
    h(
      "div",
      { class: "buttons answers" },
      button(say("deny"), () => page.attempt(deny, phrasing)),
      button(say("allow"), () => page.attempt(agree, phrasing), "primary"),
    ),
    anotherAccount(page),
  );
}
