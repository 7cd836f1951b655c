import { deviceName } from "../device-name.js";
import { confirmForm } from "../parts/confirm.js";
import { card, footnote } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { passkeyNameField } from "../ui/fields.js";
import { say } from "../words/language.js";

/**
 * @param {Page} page
 * @param {{ next: Next, back: () => unknown, backLabel?: Phrase }} details
 */
export default function addPasskey(page, { next, back, backLabel = "cancel" }) {
  const name = passkeyNameField(deviceName() ?? page.app.name.slice(0, 64));
  return card(
    "addPasskey",
    say("addPasskeyLead"),
    confirmForm(page, {
      before: [name],
      submit: "addPasskeySubmit",
      phrasing: { NotPossible: "tooManyPasskeys" },
      async action(confirmation) {
        const change = await page.client.addPasskey(confirmation, { name: name.input.value });
        await page.go("recoveryCodes", { change, next, notice: "passkeyAdded" });
      },
    }),
    footnote(button(say(backLabel), () => page.attempt(back), "link")),
  );
}
