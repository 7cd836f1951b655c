import { newPasswordField } from "../ui/fields.js";
import { Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { changeIn } from "./change.js";
import { canReach } from "./overview.js";

/** @param {Overview} overview */
export function passwordRow({ page, me }) {
  const row = new Row("key", [say("password")], say("passwordLead"));
  const canReset = canReach(page, me) || me.recoveryCodesLeft > 0;
  const forgot =
    page.hasPasskey && page.passkeys.button ? "changeWithPasskey" : canReset && "changeLead";
  return row.offer("change", () => changeIn(page, row, [forgot], passwordChange(page)));
}

/**
 * @param {Page} page
 * @returns {import("./change.js").Change}
 */
export function passwordChange({ client, review }) {
  const chosen = newPasswordField();
  return {
    alters: "password",
    dryRun: () => client.dryRun("changePassword", {}),
    send: (confirmation, keep) => client.changePassword(confirmation, chosen.input.value, { keep }),
    newPassword: () => chosen.input.value,
    passwordLabel: "currentPassword",
    after: [chosen],
    submit: "changePassword",
    done: "passwordDone",
    next: review,
  };
}
