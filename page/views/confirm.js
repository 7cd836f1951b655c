import { h } from "../ui/dom.js";
import { hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";

/**
 * @typedef {object} Question
 * @property {import("../ui/dom.js").Child[]} lead what the action will do
 * @property {import("../words/language.js").Phrase} submit
 * @property {(password: string) => Promise<unknown>} action
 * @property {import("../ui/fields.js").Field} [before] a field above the password
 * @property {boolean} [danger]
 */

/**
 * Opens a form under `row` for an action that needs the password.
 * @param {import("../page.js").Page} page
 * @param {import("../client/saltgate.js").Profile} me
 * @param {import("../ui/row.js").Row} row
 * @param {Question} question
 */
export function askForPassword(page, me, row, { lead, action, before, ...look }) {
  const password = passwordField();
  row.open(
    h("p", {}, ...lead),
    form(page, {
      ...look,
      fields: [hiddenAccount(me.account), ...(before ? [before] : []), password],
      action: () => action(password.input.value),
      cancel: row.close,
    }),
  );
}
