import { linkValues } from "../address.js";
import { WrongCode } from "../client/saltgate.js";
import { backToLogIn } from "../parts/links.js";
import { RESET_PHRASING, tryReset } from "../parts/resetting.js";
import { card } from "../ui/card.js";
import { hiddenAccount, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";

/**
 * An invitation's link has the account and a ticket, so one screen sets the first password.
 * @param {Page} page
 * @returns {Promise<HTMLElement | void>}
 */
export default async function invited(page) {
  const [account, ticket] = [linkValues().get("account"), linkValues().get("ticket")];
  page.login.account = account ?? page.login.account;
  if (!account || !ticket) return page.go("reset", { invited: true });

  const over = () => page.go("reset", { invited: true, notice: "invitationOver" });
  // Whatever else is wrong shows when the form is sent.
  const isOver = await page.client.dryRun("resetPassword", { account, ticket }).then(
    () => false,
    (/** @type {unknown} */ error) => error instanceof WrongCode,
  );
  if (isOver) return over();

  const chosen = newPasswordField("password");
  /** @type {HTMLElement} */
  const screen = card(
    "chooseFirst",
    say("chooseFirstFor", { account, app: page.app.name }),
    form(page, {
      fields: [hiddenAccount(account), chosen],
      submit: "chooseFirstSubmit",
      phrasing: RESET_PHRASING,
      action: () =>
        tryReset(page, {
          proof: { ticket },
          password: chosen.input.value,
          invited: true,
          screen,
        }).catch((/** @type {unknown} */ error) => {
          if (!(error instanceof WrongCode)) throw error;
          return over();
        }),
    }),
    backToLogIn(page),
  );
  return screen;
}
