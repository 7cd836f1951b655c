import { notNow } from "../parts/links.js";
import { changePassword } from "../parts/password.js";
import { card } from "../ui/card.js";
import { hiddenAccount, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { WITH_PASSKEY } from "../words/problems.js";

/**
 * For someone who forgot the password, and logged in with a passkey.
 * @param {Page} page
 */
export default function newPassword(page) {
  const chosen = newPasswordField();
  return card(
    "chooseNew",
    say("chooseNewByPasskey"),
    form(page, {
      fields: [hiddenAccount(page.account), chosen],
      submit: "changePassword",
      phrasing: WITH_PASSKEY,
      action: () => changePassword(page, { passkey: true }, chosen.input.value),
    }),
    notNow(page),
  );
}
