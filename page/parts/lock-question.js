import { h } from "../ui/dom.js";
import { codeField } from "../ui/fields.js";
import { say } from "../words/language.js";

/** @typedef {{ methods: readonly string[], codeSent: boolean }} Lock what can pass device lock */

/** @param {Page} page */
export function lostEverything(page) {
  return h("p", { class: "aside hint" }, say("lostEverything", { app: page.app.name }));
}

/**
 * One field for every kind of code that passes the lock.
 * @param {Lock} lock
 */
export function lockQuestion({ methods, codeSent }) {
  const [totp, sent] = [methods.includes("totp"), methods.includes("code")];
  const recovery = methods.includes("recoveryCode");
  const label = totp || sent ? (recovery ? "codeOrRecoveryCode" : "code") : "recoveryCode";
  const code = codeField(label);
  const ways = [
    totp && say("wayTotp"),
    sent && say(codeSent ? "waySent" : "wayUnsent"),
    methods.includes("passkey") && say("wayPasskey"),
    recovery && say(methods.length > 1 ? "wayRecoveryToo" : "wayRecovery"),
    !methods.length && say("wayNone"),
  ];
  // Every recovery code is far longer than an authenticator's six digits.
  const isShort = () => code.input.value.replace(/[^\p{L}\p{N}]/gu, "").length < 10;
  function answer() {
    const method = totp && isShort() ? /** @type {const} */ ("totp") : undefined;
    return { code: code.input.value, method };
  }
  function stepAnswer() {
    const { value } = code.input;
    if (!isShort() || !(totp || sent)) return { recoveryCode: value };
    return totp ? { totp: value } : { code: value };
  }
  return {
    code: (totp || sent || recovery) && code,
    answer,
    stepAnswer,
    lead: [say("lockIsOn"), ...ways.flatMap((way) => (way ? [" ", way] : []))],
  };
}
