import { card, footnote } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { hiddenAccount, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { WITH_PASSKEY } from "../words/problems.js";
import { confirmIn } from "./confirm.js";
import { afterCodeChange } from "./recovery-codes.js";
import { review } from "./review.js";

/** @typedef {import("../shell.js").Page} Page */

/** @param {import("./overview.js").Overview} overview */
export function passwordRow(overview) {
  const { page, asker } = overview;
  const row = new Row("key", [say("password")], say("passwordLead"));
  return row.offer("change", () => {
    const chosen = newPasswordField();
    confirmIn(overview, row, [say(asker.hasPasskey ? "changeWithPasskey" : "changeLead")], {
      passwordLabel: "currentPassword",
      after: [chosen],
      submit: "changePassword",
      action: (confirmation) => change(page, asker, confirmation, chosen.input.value),
    });
  });
}

/**
 * For someone who forgot the password, and logged in with a passkey.
 * @param {Page} page
 * @param {import("../client/saltgate.js").Profile} me
 */
export function newPasswordScreen(page, { account }) {
  const chosen = newPasswordField();
  return card(
    "chooseNew",
    say("chooseNewByPasskey"),
    form(page, {
      fields: [hiddenAccount(account), chosen],
      submit: "changePassword",
      phrasing: WITH_PASSKEY,
      action: () => change(page, { account }, { passkey: true }, chosen.input.value),
    }),
    footnote(button(say("notNow"), () => page.attempt(page.proceed), "link")),
  );
}

/**
 * @param {Page} page
 * @param {import("./confirm.js").Asker} asker
 * @param {import("./confirm.js").Confirmation} confirmation
 * @param {string} password
 */
async function change(page, asker, confirmation, password) {
  const codes = await page.client.changePassword(confirmation, password);
  await afterCodeChange(page, asker, password, codes, (news) => review(page, news), "passwordDone");
}
