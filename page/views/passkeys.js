import { deviceName } from "../device-name.js";
import { card, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { passkeyNameField } from "../ui/fields.js";
import { say, withLocalStorage } from "../words/language.js";
import { confirmForm } from "./confirm.js";
import { showCodes } from "./recovery-codes.js";

/** @typedef {import("../shell.js").Page} Page */
/** @typedef {import("./confirm.js").Asker} Asker */

const DECLINED_AT = "saltgate-passkey-declined";
const QUIET_MILLISECONDS = 30 * 24 * 3600 * 1000;

/**
 * @param {Page} page
 * @param {Asker} asker
 * @param {import("../shell.js").Next} next
 * @param {() => void} back
 * @param {"cancel" | "notNow"} backLabel
 */
export function addPasskeyScreen(page, asker, next, back, backLabel = "cancel") {
  const name = passkeyNameField(deviceName() ?? page.app.name.slice(0, 64));
  return card(
    "addPasskey",
    say("addPasskeyLead"),
    confirmForm(page, asker, {
      before: [name],
      submit: "addPasskeySubmit",
      phrasing: { NotPossible: "tooManyPasskeys" },
      async action(confirmation) {
        const added = await page.client.addPasskey(confirmation, { name: name.input.value });
        await showCodes(page, added.recoveryCodes, next, "passkeyAdded");
      },
    }),
    footnote(button(say(backLabel), back, "link")),
  );
}

/**
 * The screen that suggests a passkey after a password login, if this is the moment for it.
 * @param {Page} page
 * @param {Asker} asker
 */
export async function passkeySuggestion(page, asker) {
  const declinedAt = Number(withLocalStorage((storage) => storage.getItem(DECLINED_AT)));
  if (
    !page.passkeys.button ||
    page.purpose.hurried ||
    Date.now() < declinedAt + QUIET_MILLISECONDS
  ) {
    return undefined;
  }
  try {
    if (!(await PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable()))
      return undefined;
    if ((await page.client.factors()).some(({ type }) => type === "passkey")) return undefined;
  } catch {
    return undefined; // a suggestion must not hold up a login
  }
  const decline = () => {
    withLocalStorage((storage) => {
      storage.setItem(DECLINED_AT, String(Date.now()));
    });
    void page.attempt(page.proceed);
  };
  return addPasskeyScreen(page, asker, page.proceed, decline, "notNow");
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
    app.passkeyDomain !== "localhost" ||
    purpose.clientName
  ) {
    return undefined;
  }
  const url = new URL(location.href);
  url.hostname = "localhost";
  return h("a", { href: url.href }, say("passkeysAtLocalhost"));
}
