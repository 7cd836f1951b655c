import { noteCodes } from "../parts/unsaved-codes.js";
import { card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { saveFile } from "../ui/save-file.js";
import { say } from "../words/language.js";

/**
 * Shows the recovery codes that a change has made, if any, on the way to `next`.
 * @param {Page} page
 * @param {{ outcome: Outcome, next: Next, notice?: Phrase, afterReset?: boolean }} details
 * @returns {HTMLElement | Promise<void>}
 */
export default function recoveryCodes(page, { outcome, next, notice, afterReset }) {
  const codes = outcome.recoveryCodes;
  if (!codes.length) return next(notice);
  const user = afterReset ? undefined : page.user;
  const owner = { app: page.app.name, account: user ? page.name() : page.login.account };
  noteCodes(user, `=${outcome.recoveryCodesId ?? ""}`);
  const text = () => [...codes, "", say("codesOf", owner).textContent, ""].join("\n");

  async function copy() {
    try {
      await navigator.clipboard.writeText(text());
      page.notify(say("copied"));
    } catch {
      page.notify(say("copyFailed"), "bad");
    }
  }

  function download() {
    const name = `${owner.app} ${owner.account}`.match(/[\p{L}\p{M}\p{N}@]+/gu)?.join("-") ?? "";
    const short = Array.from(name).slice(0, 56).join("");
    saveFile(`recovery-codes-${short}.txt`, "text/plain", text());
  }

  function saved() {
    noteCodes(user, "");
    return next();
  }

  return card(
    "recoveryCodes",
    [
      say("codesOf", owner),
      " ",
      say(user?.hasPassword === false ? "recoveryCodesPlain" : "recoveryCodesLead"),
    ],
    h("ul", { class: "codes" }, ...codes.map((code) => h("li", {}, h("code", {}, code)))),
    h("div", { class: "buttons" }, button(say("copy"), copy), button(say("download"), download)),
    h(
      "div",
      { class: "buttons" },
      button(say("saved"), () => page.attempt(saved), "primary"),
    ),
  );
}
