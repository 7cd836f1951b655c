import { h } from "../ui/dom.js";
import { hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { WITH_PASSKEY } from "../words/problems.js";

/** @typedef {import("../client/saltgate.js").Confirmation} Confirmation */
/** @typedef {import("../ui/fields.js").Field} Field */

/**
 * Who asks for a change, and how they can show that they may.
 * @typedef {object} Asker
 * @property {string} account
 * @property {string} [password] typed a moment ago, to log in
 * @property {boolean} [hasPasskey]
 */

/**
 * @typedef {object} Question
 * @property {import("../words/language.js").Phrase} submit
 * @property {(confirmation: Confirmation) => Promise<unknown>} action
 * @property {Field[]} [before] fields above the password
 * @property {Field[]} [after]
 * @property {import("../words/language.js").Phrase} [passwordLabel]
 * @property {import("../words/problems.js").Phrasing} [phrasing]
 * @property {boolean} [danger]
 * @property {() => void} [cancel]
 */

/**
 * A form for an action that needs the password, or a passkey in its place.
 * @param {import("../shell.js").Page} page
 * @param {Asker} asker
 * @param {Question} question
 */
export function confirmForm(
  page,
  asker,
  { action, before = [], after = [], passwordLabel, ...look },
) {
  const held = asker.password;
  if (held)
    return form(page, { ...look, fields: [...before, ...after], action: () => action(held) });
  const password = passwordField(passwordLabel);
  /** @type {import("../ui/form.js").OtherWay} */
  const byPasskey = {
    label: "passkeyInstead",
    without: password,
    action: () => action({ passkey: true }),
    phrasing: WITH_PASSKEY,
  };
  return form(page, {
    ...look,
    fields: [hiddenAccount(asker.account), ...before, password, ...after],
    action: () => action(password.input.value),
    other: asker.hasPasskey && page.passkeys.button ? byPasskey : undefined,
  });
}

/**
 * Opens such a form under `row`.
 * @param {import("./overview.js").Overview} overview
 * @param {import("../ui/row.js").Row} row
 * @param {import("../ui/dom.js").Child[]} lead what the action will do
 * @param {Question} question
 */
export function confirmIn({ page, asker }, row, lead, question) {
  row.open(h("p", {}, ...lead), confirmForm(page, asker, { ...question, cancel: row.close }));
}
