import { localPasskeyLink } from "../parts/links.js";
import { logOut } from "../parts/log-out.js";
import { actions, aside, card, footnote } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * Leads a session that has shown no second factor to one, in an app that requires it.
 * @param {Page} page
 * @param {{ next: Next, notice?: Phrase }} details
 * @returns {Promise<HTMLElement | void>}
 */
export default async function required(page, { next, notice }) {
  const factors = await page.factors();
  const hasPassword = page.user?.hasPassword;
  // Such a login pauses for the factor.
  if (factors.length && !hasPassword) return page.showLogIn("logInAgain", page.account);
  if (factors.length) {
    // A password alone may not set up another factor, so the one that exists has to be shown.
    const methods = [
      ...factors.map(({ type }) => type),
      ...(page.user?.recoveryCodesLeft ? ["recoveryCode"] : []),
    ];
    page.login.account = page.account;
    return page.go("factor", { lock: { methods, codeSent: false }, notice });
  }
  const back = () => page.show(choice);
  const passkey = () => page.attempt(() => page.go("addPasskey", { next, back }));
  const totp = () => page.attempt(() => page.go("totp", { next, back }));
  const choice = card(
    "factorRequired",
    say(hasPassword ? "factorRequiredLead" : "factorRequiredPlain", { app: page.app.name }),
    actions(
      page.passkeys.button && button(say("addPasskey"), passkey, "primary"),
      button(say("setUpTotp"), totp, page.passkeys.button ? "plain" : "primary"),
    ),
    aside(localPasskeyLink(page)),
    footnote(button(say("logOut"), () => logOut(page), "link")),
  );
  return choice;
}
