import { PasskeyCancelled, Unavailable } from "../client/saltgate.js";
import { actions, aside, card, footnote } from "../ui/card.js";
import { h } from "../ui/dom.js";
import { accountField, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { explain, WITH_PASSKEY } from "../words/problems.js";
import { localPasskeyLink, passkeyButton } from "../parts/links.js";

/** @param {Page} page */
export default function logIn(page) {
  const { app, purpose } = page;
  const [account, password] = [accountField(page), passwordField()];
  // No sooner than this: until then the name may be half typed, or hold the password by a slip.
  password.input.addEventListener("input", () =>
    page.client.prepare(account.input.value, password.input.value),
  );
  const screen = card(
    "logIn",
    purpose.clientName ? say("logInFor", { app: purpose.clientName }) : say("logInLead"),
    form(page, {
      fields: [account, password],
      submit: "logIn",
      phrasing: { WrongCredentials: "wrongCredentials", BadRequest: "badAccount" },
      action: () => page.login.byPassword(password.input.value),
    }),
    actions(passkeyButton(page)),
    aside(h("a", { href: "#reset" }, say("forgot"))),
    aside(localPasskeyLink(page)),
    app.signUp === "invited"
      ? footnote(say("wasInvited"), " ", h("a", { href: "#invited" }, say("invited")))
      : footnote(say("noAccount"), " ", h("a", { href: "#register" }, say("register"))),
  );
  screen.addEventListener("left", () => page.client.prepare("", ""));
  if (page.passkeys.autofill) {
    account.input.autocomplete = "username webauthn";
    offerInAutofill(page, screen);
  }
  return screen;
}

/**
 * @param {Page} page
 * @param {HTMLElement} screen
 */
function offerInAutofill(page, screen) {
  const leaving = new AbortController();
  async function wait() {
    try {
      await page.login.byPasskey({ autofill: true, signal: leaving.signal });
    } catch (error) {
      // Nobody has asked for anything yet, so only the fate of a chosen passkey is worth a word.
      const unasked = error instanceof PasskeyCancelled || error instanceof Unavailable;
      if (!unasked && !leaving.signal.aborted) page.notify(explain(error, WITH_PASSKEY), "bad");
      return;
    }
    await page.attempt(() => page.go("welcome", {}));
  }
  screen.addEventListener("shown", () => void wait());
  screen.addEventListener("left", () => leaving.abort());
}
