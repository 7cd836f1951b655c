// The ways on and back that several screens offer.
import { aside, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { WITH_PASSKEY } from "../words/problems.js";

/** @param {Page} page */
export function backToLogIn(page) {
  return footnote(
    button(say("backToLogIn"), () => page.showLogIn(undefined, page.login.account), "link"),
  );
}

/**
 * @param {Page} page
 * @param {() => unknown} next
 */
export function notNow(page, next = page.proceed) {
  return footnote(button(say("notNow"), () => page.attempt(next), "link"));
}

/**
 * @param {Page} page
 * @param {() => Promise<void>} send
 */
export function sendAgain(page, send) {
  const again = async () => {
    await send();
    page.notify(say("sentAgain"));
  };
  const ask = () => page.attempt(again, { Throttled: "tooSoon" });
  return aside(button(say("sendAgain"), ask, "link"));
}

/**
 * @param {Page} page
 * @param {"forgetting"} [after]
 * @returns {Child}
 */
export function passkeyButton(page, after) {
  const use = () => page.login.byPasskey(after);
  return page.passkeys.button && button(say("usePasskey"), () => page.attempt(use, WITH_PASSKEY));
}

/**
 * Browsers take `localhost` for a passkey's domain, but no address. This is a link and not a
 * redirect, since a browser keeps its login and its device key for each of the two apart.
 * @param {Page} page
 */
export function localPasskeyLink({ app, purpose }) {
  // A client of OpenID Connect would take the other host for another issuer.
  if (
    location.hostname !== "127.0.0.1" ||
    !app.login.includes("passkey") ||
    app.passkeyDomain !== "localhost" ||
    purpose.clientName
  ) {
    return undefined;
  }
  const url = new URL(location.href);
  url.hostname = "localhost";
  return h("a", { href: url.href }, say("passkeysAtLocalhost"));
}
