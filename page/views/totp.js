import { aside, card, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { codeField } from "../ui/fields.js";
import { qrCode } from "../ui/qr-code.js";
import { say } from "../words/language.js";
import { confirmForm } from "./confirm.js";
import { showCodes } from "./recovery-codes.js";

/**
 * @param {import("../shell.js").Page} page
 * @param {import("./confirm.js").Asker} asker
 * @param {import("../shell.js").Next} next
 * @param {() => void} back
 */
export async function showTotpSetUp(page, asker, next, back) {
  const { secret, uri } = await page.client.startTotp();
  // The key is there as text too, so the set-up goes on if the drawing's script does not load.
  const drawing = await qrCode(uri).catch(() => undefined);
  const code = codeField("code");
  const screen = card(
    "setUpTotp",
    say("totpScan"),
    drawing,
    h("p", { class: "hint" }, say("totpKey")),
    h("code", { class: "secret" }, secret.replace(/.{4}(?=.)/g, "$& ")),
    aside(h("a", { href: uri }, say("totpOpen"))),
    confirmForm(page, asker, {
      before: [code],
      submit: "totpSubmit",
      phrasing: { WrongCode: "wrongTotp" },
      async action(confirmation) {
        const { recoveryCodes } = await page.client.setTotp(confirmation, code.input.value);
        await showCodes(page, recoveryCodes, next, "totpDone");
      },
    }),
    h("p", { class: "aside hint" }, say("totpLocks")),
    footnote(button(say("cancel"), back, "link")),
  );
  page.show(screen);
  // The code field would raise a phone's keyboard over the QR code.
  screen.querySelector("h1")?.focus();
}
