// The end of a reset or an invitation: a second factor, what would go, and the new password.
import { NewDevice, Unavailable } from "../client/saltgate.js";
import { actions, aside, card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { hiddenAccount, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { backToLogIn, passkeyButton } from "./links.js";
import { lockQuestion, lostEverything } from "./lock-question.js";
import { removalChoice } from "./removals.js";
import { noteCodes } from "./unsaved-codes.js";

/**
 * @typedef {object} Reset
 * @property {{ code?: string, ticket?: string, deviceCode?: string, method?: "totp" }} proof
 * @property {string} password
 * @property {boolean} invited
 * @property {HTMLElement} screen the first, to go back to
 */

/** @type {Phrasing} */
export const RESET_PHRASING = { Unavailable: "unsureReset" };

/**
 * Sets the password, unless the user has to be asked something first.
 * @param {Page} page
 * @param {Reset} wanted
 */
export async function tryReset(page, wanted) {
  let removes;
  try {
    removes = await page.client.dryRun("resetPassword", {
      account: page.login.account,
      ...wanted.proof,
    });
  } catch (error) {
    if (!(error instanceof NewDevice)) throw error;
    page.show(secondFactorScreen(page, wanted, error));
    return;
  }
  if (removes.length) page.show(removalScreen(page, wanted, removes));
  else await reset(page, wanted);
}

/**
 * A mailbox is not two factors: on a new device, the account's factor has to be shown as well.
 * @param {Page} page
 * @param {Reset} wanted
 * @param {import("./lock-question.js").Lock} lock
 * @returns {HTMLElement}
 */
function secondFactorScreen(page, wanted, lock) {
  const { code, lead, answer } = lockQuestion(lock);
  /** @param {string} password */
  function action(password) {
    const { code: deviceCode, method } = answer();
    return tryReset(page, { ...wanted, password, proof: { ...wanted.proof, deviceCode, method } });
  }
  return card(
    "newDevice",
    lead,
    code && laterForm(page, wanted, action, { fields: [code] }),
    actions(lock.methods.includes("passkey") && passkeyButton(page, "forgetting")),
    aside(button(say("goBack"), () => page.show(wanted.screen), "link")),
    lostEverything(page),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {Reset} wanted
 * @param {Removal[]} removes
 */
function removalScreen(page, wanted, removes) {
  const { element, keep } = removalChoice(removes);
  const codes = removes.find(({ type }) => type === "recoveryCodes");
  /** @param {string} password */
  const action = (password) => reset(page, { ...wanted, password }, keep(), codes?.id);
  return card(
    "beforeReset",
    say("beforeResetLead", { account: page.login.account }),
    laterForm(page, wanted, action, { note: [element] }),
    aside(button(say("goBack"), () => page.show(wanted.screen), "link")),
    backToLogIn(page),
  );
}

/**
 * The password is judged only at the end, so it must be mendable on each screen.
 * @param {Page} page
 * @param {Reset} wanted
 * @param {(password: string) => Promise<void>} action
 * @param {{ fields?: Field[], note?: Child[] }} more
 */
function laterForm(page, wanted, action, { fields = [], note }) {
  const chosen = newPasswordField();
  chosen.input.value = wanted.password;
  return form(page, {
    note,
    fields: [hiddenAccount(page.login.account), ...fields, chosen],
    submit: wanted.invited ? "chooseFirstSubmit" : "resetSubmit",
    phrasing: RESET_PHRASING,
    action: () => action(chosen.input.value),
  });
}

/**
 * @param {Page} page
 * @param {Reset} wanted
 * @param {string[]} [keep]
 * @param {string} [codesId] of recovery codes that may be replaced
 */
async function reset(page, { password, proof, invited }, keep, codesId) {
  if (codesId) noteCodes(undefined, `!${codesId}`);
  const outcome = await page.client
    .resetPassword(page.login.account, password, { ...proof, keep })
    .catch((/** @type {unknown} */ error) => {
      if (codesId && !(error instanceof Unavailable)) noteCodes(undefined, "");
      throw error;
    });
  const notice = invited ? "registered" : "resetDone";
  page.went = outcome.removes;
  page.wasInvited = invited;
  // The codes come before the login, which could fail and lose them.
  const next = () => page.login.afterChoosing(password, invited ? "invitation" : "reset", notice);
  await page.go("recoveryCodes", { outcome, next, notice, afterReset: true });
}
