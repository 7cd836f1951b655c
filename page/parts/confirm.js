import { h } from "../ui/dom.js";
import { hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { WITH_PASSKEY } from "../words/problems.js";

/**
 * @typedef {object} Question
 * @property {Phrase} submit
 * @property {(confirmation: Confirmation) => Promise<unknown>} action
 * @property {Field[]} [before] fields above the password
 * @property {Field[]} [after]
 * @property {Phrase} [passwordLabel]
 * @property {Phrasing} [phrasing]
 * @property {boolean} [danger]
 * @property {() => void} [cancel]
 */

/**
 * A form for an action that needs the password, or a passkey in its place.
 * @param {Page} page
 * @param {Question} question
 */
export function confirmForm(page, { action, before = [], after = [], passwordLabel, ...look }) {
  const held = page.login.password;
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
    fields: [hiddenAccount(page.account), ...before, password, ...after],
    action: () => action(password.input.value),
    other: page.hasPasskey && page.passkeys.button ? byPasskey : undefined,
  });
}

/**
 * Opens such a form under `row`.
 * @param {Overview} overview
 * @param {import("../ui/row.js").Row} row
 * @param {Child[]} lead what the action will do
 * @param {Question} question
 */
export function confirmIn({ page }, row, lead, question) {
  row.open(h("p", {}, ...lead), confirmForm(page, { ...question, cancel: row.close }));
}
