import { card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { confirmForm } from "../parts/confirm.js";
import { notNow } from "../parts/links.js";

/**
 * Follows a change that may have replaced the recovery codes, or only voided them.
 * @param {Page} page
 * @param {{ change: { recoveryCodes: string[], recoveryCodesVoided?: boolean }, next: Next,
 *   confirmation?: Confirmation, notice?: Phrase }} details
 * @returns {HTMLElement | Promise<void>}
 */
export default function recoveryCodes(page, { change, confirmation, next, notice }) {
  if (change.recoveryCodes.length) return codesScreen(page, change.recoveryCodes, next);
  if (!change.recoveryCodesVoided || !confirmation) return next(notice);
  if (typeof confirmation === "string") page.login.password = confirmation;
  /** @param {Confirmation} again */
  async function action(again) {
    page.show(codesScreen(page, await page.client.setDeviceLock(again, true), next));
  }
  const form = confirmForm(page, { submit: "newCodesSubmit", action });
  return card("codesVoided", say("codesVoidedLead"), form, notNow(page, next));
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
