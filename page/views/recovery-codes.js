import { card, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { confirmForm } from "./confirm.js";

/** @typedef {import("../shell.js").Page} Page */
/** @typedef {import("../shell.js").Next} Next */
/** @typedef {import("../words/language.js").Phrase} Phrase */

/**
 * Shows new recovery codes, if there are any, on the way to `next`.
 * @param {Page} page
 * @param {string[]} codes
 * @param {Next} next
 * @param {Phrase} [notice]
 */
export async function showCodes(page, codes, next, notice) {
  if (codes.length) page.show(codesScreen(page, codes, next), notice);
  else await next(notice);
}

/**
 * Follows a change that may have replaced the recovery codes, or only voided them.
 * @param {Page} page
 * @param {import("./confirm.js").Asker} asker
 * @param {import("./confirm.js").Confirmation} confirmation that of a moment ago
 * @param {import("../client/saltgate.js").RecoveryCodeChange} change
 * @param {Next} next
 * @param {Phrase} notice
 */
export async function afterCodeChange(page, asker, confirmation, change, next, notice) {
  if (change.recoveryCodes.length || !change.recoveryCodesVoided) {
    await showCodes(page, change.recoveryCodes, next, notice);
    return;
  }
  const password = typeof confirmation === "string" ? confirmation : undefined;
  const offer = card(
    "codesVoided",
    say("codesVoidedLead"),
    confirmForm(
      page,
      { ...asker, password },
      {
        submit: "newCodesSubmit",
        action: async (again) =>
          showCodes(page, await page.client.setDeviceLock(again, true), next),
      },
    ),
    footnote(button(say("notNow"), () => page.attempt(next), "link")),
  );
  page.show(offer, notice);
}

/**
 * @param {Page} page
 * @param {string[]} codes
 * @param {Next} next
 */
function codesScreen(page, codes, next) {
  const text = codes.map((code) => `${code}\n`).join("");

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      page.notify(say("copied"));
    } catch {
      page.notify(say("copyFailed"), "bad");
    }
  }

  function download() {
    const href = URL.createObjectURL(new Blob([text], { type: "text/plain" }));
    h("a", { href, download: "recovery-codes.txt" }).click();
    URL.revokeObjectURL(href);
  }

  return card(
    "recoveryCodes",
    say("recoveryCodesLead"),
    h("ul", { class: "codes" }, ...codes.map((code) => h("li", {}, h("code", {}, code)))),
    h("div", { class: "buttons" }, button(say("copy"), copy), button(say("download"), download)),
    h(
      "div",
      { class: "buttons" },
      button(say("saved"), () => page.attempt(next), "primary"),
    ),
  );
}
