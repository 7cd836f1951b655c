import { say } from "../words/language.js";
import { button, fill, h, uniqueId } from "./dom.js";

/** @typedef {{ element: HTMLElement, input: HTMLInputElement, errors: string[], missing?: Phrase }} Field */

/** @type {Record<AppInfo["accountKind"], { label: Phrase, inputmode: string, hint?: Phrase }>} */
const KINDS = {
  name: { label: "account", inputmode: "text", hint: "accountHint" },
  email: { label: "email", inputmode: "email" },
  phone: { label: "phone", inputmode: "tel", hint: "contactHint" },
  contact: { label: "contact", inputmode: "email", hint: "contactHint" },
};
const VERBATIM = { autocapitalize: "none", autocorrect: "off", spellcheck: "false" };

/**
 * @param {Phrase} label
 * @param {Record<string, string>} attributes
 * @param {string[]} errors the kinds of error that are this field's fault
 * @param {Phrase} [hint]
 * @returns {Field}
 */
function field(label, attributes, errors, hint) {
  const [id, hintId] = [uniqueId(), uniqueId()];
  const described = { "aria-describedby": hint && hintId };
  const input = h("input", { id, required: true, ...described, ...VERBATIM, ...attributes });
  const element = h(
    "div",
    { class: "field" },
    h("label", { for: id }, say(label)),
    h("div", { class: "control" }, input),
    hint && h("p", { id: hintId, class: "hint" }, say(hint)),
  );
  return { element, input, errors };
}

/**
 * Labelled for what the app takes. It is a text field even so, as older accounts may have any name.
 * @param {Page} page
 */
export function accountField({ app, login }, { isNew = false, kind = app.accountKind } = {}) {
  const { label, inputmode, hint } = KINDS[kind];
  const attributes = {
    name: "username",
    autocomplete: "username",
    inputmode,
    value: login.account,
  };
  const account = field(
    label,
    attributes,
    ["AccountExists", "BadRequest"],
    isNew ? hint : undefined,
  );
  // A password manager may fill it in with no event, so it is read as the form is sent too.
  for (const event of ["input", "sending"])
    account.input.addEventListener(event, () => (login.account = account.input.value));
  return account;
}

/**
 * Tells a password manager whose password a form is about.
 * @param {string} account
 * @returns {Field}
 */
export function hiddenAccount(account) {
  const attributes = { name: "username", autocomplete: "username", value: account, hidden: true };
  const input = h("input", attributes);
  return { element: input, input, errors: [] };
}

/** @param {Phrase} label */
export function passwordField(label = "password") {
  const attributes = { type: "password", name: "password", autocomplete: "current-password" };
  return revealable(field(label, attributes, ["WrongCredentials", "PasswordTooLong"]));
}

/** @param {Phrase} label */
export function newPasswordField(label = "newPassword") {
  const attributes = { type: "password", name: "new-password", autocomplete: "new-password" };
  return revealable(field(label, attributes, ["WeakPassword", "PasswordTooLong"], "passwordHint"));
}

/** @param {"code" | "confirmationCode" | "codeOrRecoveryCode" | "recoveryCode"} label */
export function codeField(label) {
  // Recovery codes have letters, so a field that takes them needs the whole keyboard.
  const inputmode = /recovery/i.test(label) ? "text" : "numeric";
  const attributes = { name: "code", autocomplete: "one-time-code", inputmode };
  return field(label, attributes, ["WrongCode"]);
}

/** @param {AppInfo} app */
export function contactField(app, value = "") {
  const { label, inputmode, hint } = KINDS[contactKind(app)];
  const attributes = { name: "contact", autocomplete: inputmode, inputmode, value };
  return field(label, attributes, ["BadRequest"], hint);
}

/** @param {AppInfo} app */
export function contactLabel(app) {
  return KINDS[contactKind(app)].label;
}

/** @param {AppInfo} app */
export function contactKind({ accountKind, channels }) {
  if (accountKind === "email" || accountKind === "phone") return accountKind;
  if (channels.length !== 1) return "contact";
  return channels.includes("sms") ? "phone" : "email";
}

/** @param {string} value */
export function passkeyNameField(value) {
  return field("passkeyName", { name: "label", autocomplete: "off", maxlength: "64", value }, []);
}

/** @param {Field} password */
function revealable(password) {
  const { input } = password;
  const toggle = button(say("show"), () => reveal(input.type === "password"), "quiet");
  /** @param {boolean} shown */
  function reveal(shown) {
    input.type = shown ? "text" : "password";
    fill(toggle, say(shown ? "hide" : "show"));
  }
  input.after(toggle);
  // Password managers offer to save only what is submitted from a field of the password type.
  input.addEventListener("sending", () => reveal(false));
  return password;
}
