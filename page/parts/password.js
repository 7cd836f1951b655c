import { h } from "../ui/dom.js";
import { accountField, newPasswordField } from "../ui/fields.js";
import { Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { changeIn } from "./change.js";
import { canReach } from "./overview.js";

/** @param {Overview} overview */
export function passwordRow({ page, me }) {
  if (!me.hasPassword) {
    const row = new Row("key", [say("password")], say("noPassword"));
    return row.offer("setPassword", () =>
      changeIn(page, row, ["setPasswordLead"], passwordChange(page)),
    );
  }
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
export function passwordChange(page) {
  const { client, review, user } = page;
  const chosen = newPasswordField();
  const name = page.account ? undefined : accountField(page, { kind: "name" });
  if (name) name.input.value = "";
  return {
    alters: "password",
    dryRun: () => client.dryRun("changePassword", {}),
    send: (confirmation, keep) =>
      client.changePassword(confirmation, chosen.input.value, { keep, account: name?.input.value }),
    newPassword: () => chosen.input.value,
    passwordLabel: "currentPassword",
    note: [name && h("p", {}, say("chooseName"))],
    after: name ? [name, chosen] : [chosen],
    phrasing: name && { AccountExists: "nameTaken", BadRequest: "badName" },
    submit: user?.hasPassword ? "changePassword" : "chooseFirstSubmit",
    done: user?.hasPassword ? "passwordDone" : "passwordSet",
    next: review,
  };
}
