import { aside, card, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { codeField } from "../ui/fields.js";
import { qrCode } from "../ui/qr-code.js";
import { say } from "../words/language.js";
import { changeForm } from "../parts/change.js";

/**
 * @param {Page} page
 * @param {{ next: Next, back: () => unknown }} details
 */
export default async function totp(page, { next, back }) {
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
    await changeForm(page, {
      before: [code],
      submit: "totpSubmit",
      phrasing: { WrongCode: "wrongTotp" },
      alters: "factors",
      dryRun: () => page.client.dryRun("setTotp", {}),
      send: (confirmation, keep) => page.client.setTotp(confirmation, code.input.value, { keep }),
      done: "totpDone",
      next,
    }),
    h("p", { class: "aside hint" }, say("totpLocks"), " ", say("othersLoggedOut")),
    footnote(button(say("cancel"), () => page.attempt(back), "link")),
  );
  page.show(screen);
  // The code field would raise a phone's keyboard over the QR code.
  screen.querySelector("h1")?.focus();
}
