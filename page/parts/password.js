import { newPasswordField } from "../ui/fields.js";
import { Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { confirmIn } from "./confirm.js";

/** @param {Overview} overview */
export function passwordRow(overview) {
  const { page } = overview;
  const row = new Row("key", [say("password")], say("passwordLead"));
  return row.offer("change", () => {
    const chosen = newPasswordField();
    confirmIn(overview, row, [say(page.hasPasskey ? "changeWithPasskey" : "changeLead")], {
      passwordLabel: "currentPassword",
      after: [chosen],
      submit: "changePassword",
      action: (confirmation) => changePassword(page, confirmation, chosen.input.value),
    });
  });
}

/**
 * @param {Page} page
 * @param {Confirmation} confirmation
 * @param {string} password
 */
export async function changePassword(page, confirmation, password) {
  const change = await page.client.changePassword(confirmation, password);
  await page.go("recoveryCodes", {
    change,
    confirmation: password,
    next: page.review,
    notice: "passwordDone",
  });
}
