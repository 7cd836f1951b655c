import { PasskeyCancelled, Unavailable } from "../client/saltgate.js";
import { actions, aside, card, footnote } from "../ui/card.js";
import { h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { explain, WITH_PASSKEY } from "../words/problems.js";
import { localPasskeyLink, passkeyButton } from "../parts/links.js";
import { divider, markIfLast, providerWays, typedWays } from "../parts/ways.js";

/**
 * @param {Page} page
 * @param {{ way?: "password" | "code" }} details
 * @returns {Promise<HTMLElement>}
 */
export default async function logIn(page, { way: wanted }) {
  const { app, purpose } = page;
  const providers = await providerWays(page);
  const { way, form, other } = typedWays(page, wanted, (way) => page.go("logIn", { way }));
  const passkey = markIfLast(page, "passkey", passkeyButton(page));
  // With no passwords there is no sign-up of its own: a first login makes the account.
  const joins = app.signUp !== "invited" && (way === "code" || app.providers.length > 0);
  const greeting = page.offers("password") || !joins ? "logInLead" : "logInOrJoin";
  const screen = card(
    "logIn",
    purpose.clientName ? say("logInFor", { app: purpose.clientName }) : say(greeting),
    providers,
    providers && form && divider(),
    form,
    actions(other, passkey),
    !(providers ?? form ?? passkey) && h("p", {}, say("noWayHere", { app: app.name })),
    aside(way === "password" && h("a", { href: "#reset" }, say("forgot"))),
    aside(localPasskeyLink(page)),
    page.offers("password") &&
      (app.signUp === "invited"
        ? footnote(say("wasInvited"), " ", h("a", { href: "#invited" }, say("invited")))
        : footnote(say("noAccount"), " ", h("a", { href: "#register" }, say("register")))),
  );
  screen.addEventListener("left", () => page.client.prepare("", ""));
  // The field would raise a phone's keyboard, and scroll the buttons away.
  if (providers) screen.addEventListener("shown", () => screen.querySelector("h1")?.focus());
  const account = form?.querySelector("input");
  if (account && page.passkeys.autofill) {
    account.autocomplete = "username webauthn";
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
      const login = await page.client.loginWithPasskey({ autofill: true, signal: leaving.signal });
      await page.attempt(() => page.login.by("passkey", () => Promise.resolve(login)));
    } catch (error) {
      // Nobody has asked for anything yet, so only the fate of a chosen passkey is worth a word.
      const unasked = error instanceof PasskeyCancelled || error instanceof Unavailable;
      if (!unasked && !leaving.signal.aborted) page.notify(explain(error, WITH_PASSKEY), "bad");
    }
  }
  screen.addEventListener("shown", () => void wait());
  screen.addEventListener("left", () => leaving.abort());
}
