import { NewDevice } from "../client/saltgate.js";
import { card, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, codeField, hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";

/** @typedef {import("../page.js").Page} Page */

/**
 * @param {Page} page
 * @param {string} typed
 * @returns {HTMLElement}
 */
export function logInScreen(page, typed) {
  const [account, password] = [accountField(typed), passwordField()];
  return card(
    "logIn",
    say("logInLead"),
    form(page, {
      fields: [account, password],
      submit: "logIn",
      phrasing: { WrongCredentials: "wrongCredentials", BadRequest: "badAccount" },
      action: () => logIn(page, account.input.value, password.input.value),
    }),
    h("p", { class: "aside" }, h("a", { href: "#reset" }, say("forgot"))),
    footnote(say("noAccount"), " ", h("a", { href: "#register" }, say("register"))),
  );
}

/**
 * @param {Page} page
 * @param {string} account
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
 * @param {import("../words/language.js").Phrase} notice
 */
export async function logInAfterChoosing(page, account, password, notice) {
  try {
    await page.client.login(account, password);
  } catch {
    page.showLogIn(notice, account);
    return;
  }
  await page.showAccount(notice);
}

/**
 * @param {Page} page
 * @param {string} account
 * @param {string} password
 * @param {string} [code]
 */
async function logIn(page, account, password, code) {
  const { client } = page;
  try {
    const { rotationDue } = await client.login(account, password, { code });
    // The login stands even if this fails, and the next one will try again.
    if (rotationDue) await client.rotateSalt(password).catch(console.error);
  } catch (error) {
    if (!(error instanceof NewDevice)) throw error;
    page.show(newDeviceScreen(page, account, password, error.codeSent));
    return;
  }
  await page.showAccount();
}

/**
 * @param {Page} page
 * @param {string} account
 * @param {string} typedPassword
 * @param {boolean} sent
 * @returns {HTMLElement}
 */
function newDeviceScreen(page, account, typedPassword, sent) {
  // The lock is checked before the password, so a typo shows only now and must be mendable here.
  const [code, password] = [codeField("codeOrRecoveryCode"), passwordField()];
  password.input.value = typedPassword;
  const sendAgain = async () => {
    await page.client.sendCode("device", account);
    page.notify(say("sentAgain"));
  };
  return card(
    "newDevice",
    say(sent ? "newDeviceLead" : "newDeviceUnsent"),
    form(page, {
      fields: [hiddenAccount(account), code, password],
      submit: "confirmDevice",
      action: () => logIn(page, account, password.input.value, code.input.value),
    }),
    h(
      "p",
      { class: "aside" },
      button(say("sendAgain"), () => page.attempt(sendAgain), "link"),
    ),
    backToLogIn(page, account),
  );
}
