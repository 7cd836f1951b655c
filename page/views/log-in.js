import { NewDevice, PasskeyCancelled, Unavailable } from "../client/saltgate.js";
import { actions, aside, card, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { explain, WITH_PASSKEY } from "../words/problems.js";
import { newDeviceScreen } from "./new-device.js";
import { localPasskeyLink } from "./passkeys.js";
import { welcome } from "./welcome.js";

/** @typedef {import("../shell.js").Page} Page */

/**
 * @param {Page} page
 * @param {string} typed
 * @returns {HTMLElement}
 */
export function logInScreen(page, typed) {
  const { app, purpose } = page;
  const [account, password] = [accountField(app, typed), passwordField()];
  // No sooner than this: until then the name may be half typed, or hold the password by a slip.
  password.input.addEventListener("input", () => {
    page.client.prepare(account.input.value, password.input.value);
  });
  const screen = card(
    "logIn",
    purpose.clientName ? say("logInFor", purpose.clientName) : say("logInLead"),
    form(page, {
      fields: [account, password],
      submit: "logIn",
      phrasing: { WrongCredentials: "wrongCredentials", BadRequest: "badAccount" },
      action: () => logIn(page, account.input.value, password.input.value),
    }),
    actions(passkeyButton(page)),
    aside(h("a", { href: "#reset" }, say("forgot"))),
    aside(localPasskeyLink(page)),
    app.signUp === "invited"
      ? footnote(say("wasInvited"), " ", h("a", { href: "#invited" }, say("invited")))
      : footnote(say("noAccount"), " ", h("a", { href: "#register" }, say("register"))),
  );
  screen.addEventListener("left", () => {
    page.client.prepare("", "");
  });
  if (page.passkeys.autofill) {
    account.input.autocomplete = "username webauthn";
    offerInAutofill(page, screen);
  }
  return screen;
}

/**
 * @param {Page} page
 * @param {import("./welcome.js").Arrival} [arrival]
 */
export function passkeyButton(page, arrival) {
  const use = async () => {
    await page.client.loginWithPasskey();
    await welcome(page, arrival);
  };
  return page.passkeys.button && button(say("usePasskey"), () => page.attempt(use, WITH_PASSKEY));
}

/**
 * @param {Page} page
 * @param {HTMLElement} screen
 */
function offerInAutofill(page, screen) {
  const leaving = new AbortController();
  async function wait() {
    try {
      await page.client.loginWithPasskey({ autofill: true, signal: leaving.signal });
    } catch (error) {
      // Nobody has asked for anything yet, so only the fate of a chosen passkey is worth a word.
      const unasked = error instanceof PasskeyCancelled || error instanceof Unavailable;
      if (!unasked && !leaving.signal.aborted) page.notify(explain(error, WITH_PASSKEY), "bad");
      return;
    }
    await page.attempt(() => welcome(page));
  }
  screen.addEventListener("shown", () => void wait());
  screen.addEventListener("left", () => {
    leaving.abort();
  });
}

/**
 * @param {Page} page
 * @param {string} [account]
 */
export function backToLogIn(page, account) {
  const back = () => {
    page.showLogIn(undefined, account);
  };
  return footnote(button(say("backToLogIn"), back, "link"));
}

/**
 * Logs in with a password that has just been set. If that fails, the password is still set.
 * @param {Page} page
 * @param {string} account
 * @param {string} password
 * @param {import("./welcome.js").Arrival} arrival
 */
export async function logInAfterChoosing(page, account, password, arrival) {
  await logIn(page, account, password, {}, arrival).catch(() => {
    page.showLogIn(arrival.notice, account);
  });
}

/**
 * @param {Page} page
 * @param {string} account
 * @param {string} password
 * @param {{ code?: string, method?: "totp" }} [answer] to device lock
 * @param {import("./welcome.js").Arrival} [arrival]
 */
export async function logIn(page, account, password, answer, arrival) {
  const { client } = page;
  try {
    const { rotationDue, needsFactor } = await client.login(account, password, answer);
    // The login stands even if this fails, and the next one will try again.
    if (rotationDue && !needsFactor) await client.rotateSalt(password).catch(console.error);
  } catch (error) {
    if (!(error instanceof NewDevice)) throw error;
    page.show(newDeviceScreen(page, account, password, error), arrival?.notice);
    return;
  }
  await welcome(page, { ...arrival, password });
}
