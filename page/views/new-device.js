import { actions, card } from "../ui/card.js";
import { h } from "../ui/dom.js";
import { codeField, hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { backToLogIn, logIn, passkeyButton } from "./log-in.js";
import { sendAgain } from "./send-again.js";

/** @typedef {{ methods: readonly string[], codeSent: boolean }} Lock what can pass device lock */

/**
 * @param {import("../shell.js").Page} page
 * @param {string} account
 * @param {string} typedPassword
 * @param {Lock} lock
 * @returns {HTMLElement}
 */
export function newDeviceScreen(page, account, typedPassword, lock) {
  // The lock is checked before the password, so a typo shows only now and must be mendable here.
  const [{ code, lead, answer }, password] = [lockQuestion(lock), passwordField()];
  password.input.value = typedPassword;
  return card(
    "newDevice",
    lead,
    form(page, {
      fields: [hiddenAccount(account), code, password],
      submit: "confirmDevice",
      action: () => logIn(page, account, password.input.value, answer()),
    }),
    actions(lock.methods.includes("passkey") && passkeyButton(page)),
    lock.methods.includes("code") && sendAgain(page, () => page.client.sendCode("device", account)),
    lostEverything(page),
    backToLogIn(page, account),
  );
}

/** @param {import("../shell.js").Page} page */
export function lostEverything(page) {
  return h("p", { class: "aside hint" }, say("lostEverything", page.app.name));
}

/**
 * One field for every kind of code that passes the lock.
 * @param {Lock} lock
 */
export function lockQuestion({ methods, codeSent }) {
  const [totp, sent] = [methods.includes("totp"), methods.includes("code")];
  const code = codeField(totp || sent ? "codeOrRecoveryCode" : "recoveryCode");
  const ways = [
    totp && say("wayTotp"),
    sent && say(codeSent ? "waySent" : "wayUnsent"),
    methods.includes("passkey") && say("wayPasskey"),
    say(methods.length > 1 ? "wayRecoveryToo" : "wayRecovery"),
  ];
  function answer() {
    const { value } = code.input;
    // Every recovery code is far longer than an authenticator's six digits.
    const isShort = value.replace(/[^\p{L}\p{N}]/gu, "").length < 10;
    return { code: value, method: totp && isShort ? /** @type {const} */ ("totp") : undefined };
  }
  return {
    code,
    answer,
    lead: [say("lockIsOn"), ...ways.flatMap((way) => (way ? [" ", way] : []))],
  };
}
