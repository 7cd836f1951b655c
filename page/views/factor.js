import { backToLogIn, passkeyButton, sendAgain } from "../parts/links.js";
import { lockQuestion, lostEverything } from "../parts/lock-question.js";
import { actions, card } from "../ui/card.js";
import { hiddenAccount, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";

/**
 * Device lock has refused a password (`lock`), or paused a login by code or provider (`pause`).
 * @param {Page} page
 * @param {{ lock: import("../parts/lock-question.js").Lock } | { pause: Pause }} details
 */
export default async function factor(page, details) {
  const { client, login } = page;
  const isPaused = "pause" in details;
  const { methods } = isPaused ? details.pause : details.lock;
  const send = () => (isPaused ? client.sendStepCode() : client.sendCode("device", login.account));
  const wasSent = () =>
    send().then(
      () => true,
      () => false,
    );
  const codeSent = isPaused ? methods.includes("code") && (await wasSent()) : details.lock.codeSent;
  const { code, lead, answer, stepAnswer } = lockQuestion({ methods, codeSent });
  // The lock is checked before the password, so a typo shows only now and must be mendable here.
  const password = passwordField();
  password.input.value = login.password;
  return card(
    "newDevice",
    lead,
    code &&
      form(page, {
        fields: isPaused ? [code] : [hiddenAccount(login.account), code, password],
        submit: "confirmDevice",
        action: () =>
          isPaused ? login.answer(stepAnswer()) : login.byPassword(password.input.value, answer()),
      }),
    actions(methods.includes("passkey") && passkeyButton(page)),
    methods.includes("code") && sendAgain(page, send),
    lostEverything(page),
    backToLogIn(page),
  );
}
