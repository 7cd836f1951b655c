import { backToLogIn, passkeyButton, sendAgain } from "../parts/links.js";
import { lockQuestion, lostEverything } from "../parts/lock-question.js";
import { actions, card } from "../ui/card.js";
import { hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";

/**
 * @param {Page} page
 * @param {{ lock: import("../parts/lock-question.js").Lock }} details
 */
export default function factor(page, { lock }) {
  const { client, login } = page;
  // The lock is checked before the password, so a typo shows only now and must be mendable here.
  const [{ code, lead, answer }, password] = [lockQuestion(lock), passwordField()];
  password.input.value = login.password;
  return card(
    "newDevice",
    lead,
    code &&
      form(page, {
        fields: [hiddenAccount(login.account), code, password],
        submit: "confirmDevice",
        action: () => login.byPassword(password.input.value, answer()),
      }),
    actions(lock.methods.includes("passkey") && passkeyButton(page)),
    lock.methods.includes("code") &&
      sendAgain(page, () => client.sendCode("device", login.account)),
    lostEverything(page),
    backToLogIn(page),
  );
}
