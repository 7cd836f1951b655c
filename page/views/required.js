import { actions, aside, card, footnote } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";
import { logOut } from "./log-out.js";
import { newDeviceScreen } from "./new-device.js";
import { addPasskeyScreen, localPasskeyLink } from "./passkeys.js";
import { showTotpSetUp } from "./totp.js";

/**
 * Leads a session that has shown no second factor to one, in an app that requires it.
 * @param {import("../shell.js").Page} page
 * @param {import("../client/saltgate.js").Profile} me
 * @param {import("../shell.js").Next} next
 * @param {{ password?: string, notice?: import("../words/language.js").Phrase }} known
 */
export async function requireFactor(page, { account }, next, { password, notice }) {
  const factors = await page.client.factors();
  if (factors.length) {
    // A password alone may not set up another factor, so the one that exists has to be shown.
    const methods = [...factors.map(({ type }) => type), "recoveryCode"];
    page.show(newDeviceScreen(page, account, password ?? "", { methods, codeSent: false }), notice);
    return;
  }
  const asker = { account, password };
  const back = () => {
    page.show(choice);
  };
  const passkey = () => {
    page.show(addPasskeyScreen(page, asker, next, back));
  };
  const totp = () => page.attempt(() => showTotpSetUp(page, asker, next, back));
  const choice = card(
    "factorRequired",
    say("factorRequiredLead", page.app.name),
    actions(
      page.passkeys.button && button(say("addPasskey"), passkey, "primary"),
      button(say("setUpTotp"), totp, page.passkeys.button ? "plain" : "primary"),
    ),
    aside(localPasskeyLink(page)),
    footnote(button(say("logOut"), () => logOut(page), "link")),
  );
  page.show(choice, notice);
}
