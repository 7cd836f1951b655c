import { hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { WITH_PASSKEY } from "../words/problems.js";
import { confirmWays } from "./confirm-ways.js";
import { noteConfirmed } from "./recent.js";

/**
 * @typedef {object} Question
 * @property {Phrase} submit
 * @property {(confirmation: Confirmation) => Promise<unknown>} action
 * @property {Child[]} [note]
 * @property {boolean} [onlyPasskey]
 * @property {boolean} [ahead] the action may leave the confirmation unused
 * @property {Field[]} [before] fields above the password
 * @property {Field[]} [after]
 * @property {Phrase} [passwordLabel]
 * @property {Phrasing} [phrasing]
 * @property {boolean} [danger]
 * @property {() => void} [cancel]
 */

/**
 * A form for an action that needs the password, or what stands in for it.
 * @param {Page} page
 * @param {Question} question
 */
export function confirmForm(
  page,
  { action, before = [], after = [], passwordLabel, onlyPasskey, ahead, ...rest },
) {
  const look = {
    ...rest,
    phrasing: { Unavailable: /** @type {Phrase} */ ("unsure"), ...rest.phrasing },
  };
  const held = page.login.password;
  if (held)
    return form(page, { ...look, fields: [...before, ...after], action: () => action(held) });
  const ways = page.user?.hasPassword === false && !onlyPasskey ? confirmWays(page) : undefined;
  const proof = ways?.field ?? passwordField(passwordLabel);
  /** @type {import("../ui/form.js").OtherWay} */
  const byPasskey = {
    label: "passkeyInstead",
    without: proof,
    action: () => action({ passkey: true }),
    phrasing: WITH_PASSKEY,
  };
  if (onlyPasskey) {
    const phrasing = { ...look.phrasing, ...WITH_PASSKEY };
    const fields = [hiddenAccount(page.account), ...before, ...after];
    return form(page, { ...look, fields, phrasing, action: byPasskey.action });
  }
  const other = page.hasPasskey && page.passkeys.button ? byPasskey : undefined;
  const named = page.account ? [hiddenAccount(page.account)] : [];
  if (!ways) {
    const fields = [...named, ...before, proof, ...after];
    return form(page, { ...look, fields, other, action: () => action(proof.input.value) });
  }
  return form(page, {
    ...look,
    // It comes first, since the way to a provider loses what was typed.
    fields: [...named, proof, ...before, ...after],
    other,
    async action() {
      await ways.run(action);
      if (!ahead) noteConfirmed(page, false);
    },
  });
}
