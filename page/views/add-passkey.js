import { deviceName } from "../device-name.js";
import { changeForm } from "../parts/change.js";
import { card, footnote } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { passkeyNameField } from "../ui/fields.js";
import { say } from "../words/language.js";

/**
 * @param {Page} page
 * @param {{ next: Next, back: () => unknown, backLabel?: Phrase }} details
 */
export default async function addPasskey(page, { next, back, backLabel = "cancel" }) {
  const name = passkeyNameField(deviceName() ?? page.app.name.slice(0, 64));
  return card(
    "addPasskey",
    say("addPasskeyLead"),
    await changeForm(page, {
      before: [name],
      submit: "addPasskeySubmit",
      phrasing: { NotPossible: "tooManyPasskeys" },
      alters: "factors",
      dryRun: () => page.client.dryRun("addPasskey", {}),
      send: (confirmation, keep) =>
        page.client.addPasskey(confirmation, { name: name.input.value.trim() || undefined, keep }),
      done: "passkeyAdded",
      next,
    }),
    footnote(button(say(backLabel), () => page.attempt(back), "link")),
  );
}
