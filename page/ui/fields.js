import { say } from "../words/language.js";
import { button, fill, h, uniqueId } from "./dom.js";

/** @typedef {import("../words/language.js").Phrase} Phrase */
/** @typedef {{ element: HTMLElement, input: HTMLInputElement, errors: string[] }} Field */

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
 * @param {string} value
 * @param {Phrase} [hint]
 */
export function accountField(value, hint) {
  const attributes = { name: "username", autocomplete: "username", value };
  return field("account", attributes, ["AccountExists", "BadRequest"], hint);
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

/** @param {"code" | "codeOrRecoveryCode"} label */
export function codeField(label) {
  // Recovery codes have letters, so a field that takes them needs the whole keyboard.
  const inputmode = label === "code" ? "numeric" : "text";
  const attributes = { name: "code", autocomplete: "one-time-code", inputmode };
  return field(label, attributes, ["WrongCode"]);
}

export function contactField() {
  const attributes = { name: "contact", autocomplete: "email", inputmode: "email" };
  return field("contact", attributes, ["BadRequest"], "contactHint");
}

/** @param {Field} password */
function revealable(password) {
  const { input } = password;
  const toggle = button(
    say("show"),
    () => {
      reveal(input.type === "password");
    },
    "quiet",
  );
  /** @param {boolean} shown */
  function reveal(shown) {
    input.type = shown ? "text" : "password";
    fill(toggle, say(shown ? "hide" : "show"));
  }
  input.after(toggle);
  // Password managers offer to save only what is submitted from a field of the password type.
  input.addEventListener("conceal", () => {
    reveal(false);
  });
  return password;
}
