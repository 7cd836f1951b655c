import { card } from "../ui/card.js";
import { accountField, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { backToLogIn, logInAfterChoosing } from "./log-in.js";

/**
 * @param {import("../page.js").Page} page
 * @param {string} typed
 * @returns {HTMLElement}
 */
export function registerScreen(page, typed) {
  const [name, chosen] = [accountField(typed, "accountHint"), newPasswordField("password")];
  return card(
    "register",
    say("registerLead"),
    form(page, {
      fields: [name, chosen],
      submit: "registerSubmit",
      phrasing: { BadRequest: "badAccount" },
      async action() {
        const [account, password] = [name.input.value, chosen.input.value];
        await page.client.register(account, password);
        await logInAfterChoosing(page, account, password, "registered");
      },
    }),
    backToLogIn(page, typed),
  );
}
