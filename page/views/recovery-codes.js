import { card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * @param {import("../page.js").Page} page
 * @param {string[]} codes
 */
export function recoveryCodesScreen(page, codes) {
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
      button(say("saved"), () => page.showAccount(), "primary"),
    ),
  );
}
