import { card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, codeField, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { backToLogIn, logInAfterChoosing } from "./log-in.js";

/** @typedef {import("../page.js").Page} Page */

/**
 * @param {Page} page
 * @param {string} typed
 * @returns {HTMLElement}
 */
export function resetScreen(page, typed) {
  const account = accountField(typed);
  const skipSending = () => {
    page.show(chooseScreen(page, account.input.value, "chooseNewLead"));
  };
  return card(
    "reset",
    say("resetLead"),
    form(page, {
      fields: [account],
      submit: "sendCode",
      phrasing: { BadRequest: "badAccount" },
      async action() {
        await page.client.sendCode("reset", account.input.value);
        page.show(chooseScreen(page, account.input.value, "chooseNewSent"));
      },
    }),
    h("p", { class: "aside" }, button(say("haveCode"), skipSending, "link")),
    backToLogIn(page, typed),
  );
}

/**
 * @param {Page} page
 * @param {string} typed
 * @param {import("../words/language.js").Phrase} lead
 */
function chooseScreen(page, typed, lead) {
  const name = accountField(typed);
  const [code, chosen] = [codeField("codeOrRecoveryCode"), newPasswordField()];
  return card(
    "chooseNew",
    say(lead),
    form(page, {
      fields: [name, code, chosen],
      submit: "resetSubmit",
      async action() {
        const [account, password] = [name.input.value, chosen.input.value];
        await page.client.resetPassword(account, password, { code: code.input.value });
        await logInAfterChoosing(page, account, password, "resetDone");
      },
    }),
    backToLogIn(page, typed),
  );
}
