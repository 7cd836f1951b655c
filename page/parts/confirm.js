import { hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { WITH_PASSKEY } from "../words/problems.js";

/**
 * @typedef {object} Question
 * @property {Phrase} submit
 * @property {(confirmation: Confirmation) => Promise<unknown>} action
 * @property {Child[]} [note]
 * @property {boolean} [onlyPasskey]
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
export function confirmForm(
  page,
  { action, before = [], after = [], passwordLabel, onlyPasskey, ...rest },
) {
  const look = {
    ...rest,
    phrasing: { Unavailable: /** @type {Phrase} */ ("unsure"), ...rest.phrasing },
  };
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
  if (onlyPasskey) {
    const phrasing = { ...look.phrasing, ...WITH_PASSKEY };
    const fields = [hiddenAccount(page.account), ...before, ...after];
    return form(page, { ...look, fields, phrasing, action: byPasskey.action });
  }
  return form(page, {
    ...look,
    fields: [hiddenAccount(page.account), ...before, password, ...after],
    action: () => action(password.input.value),
    other: page.hasPasskey && page.passkeys.button ? byPasskey : undefined,
  });
}
