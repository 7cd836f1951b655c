import { backToLogIn, passkeyButton, sendAgain } from "../parts/links.js";
import { RESET_PHRASING, tryReset } from "../parts/resetting.js";
import { actions, aside, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, codeField, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";

/**
 * A forgotten password. With no link, an invited account gets its first one in the same way.
 * @param {Page} page
 * @param {{ invited?: boolean }} details
 * @returns {HTMLElement}
 */
export default function reset(page, { invited = false }) {
  if (!page.app.channels.length) {
    return invited
      ? card("invited", say("openInvitation"), backToLogIn(page))
      : chooseScreen(page, false, false);
  }
  const account = accountField(page);
  const closed = page.app.signUp === "invited" && say("byInvitation");
  const skipSending = () => page.show(chooseScreen(page, invited, false));
  return card(
    invited ? "invited" : "reset",
    invited ? [closed, " ", say("invitedLead")] : say("resetLead"),
    form(page, {
      fields: [account],
      submit: "sendCode",
      phrasing: { BadRequest: "badAccount" },
      async action() {
        await page.client.sendCode("reset", account.input.value);
        page.show(chooseScreen(page, invited, true));
      },
    }),
    actions(!invited && passkeyButton(page, "forgetting")),
    aside(button(say(invited ? "haveOwnCode" : "haveCode"), skipSending, "link")),
    aside(!invited && h("a", { href: "#name" }, say("forgotName"))),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {boolean} invited
 * @param {boolean} sent
 * @returns {HTMLElement}
 */
function chooseScreen(page, invited, sent) {
  const canSend = page.app.channels.length > 0;
  const [name, chosen] = [accountField(page), newPasswordField()];
  const code = codeField(invited ? "code" : canSend ? "codeOrRecoveryCode" : "recoveryCode");
  const help = invited ? "noInvitationComes" : canSend ? "noCodeComes" : "lostEverything";
  const screen = card(
    invited ? "chooseFirst" : "chooseNew",
    invited
      ? say(sent ? "chooseFirstSent" : "chooseFirstLead")
      : [sent && say("chooseNewSent"), " ", say("chooseNewLead")],
    form(page, {
      fields: [name, code, chosen],
      submit: invited ? "chooseFirstSubmit" : "resetSubmit",
      phrasing: { ...RESET_PHRASING, BadRequest: "badAccount" },
      action: () =>
        tryReset(page, {
          proof: { code: code.input.value },
          password: chosen.input.value,
          invited,
          screen,
        }),
    }),
    canSend
      ? sendAgain(page, () => page.client.sendCode("reset", name.input.value))
      : actions(passkeyButton(page, "forgetting")),
    h("p", { class: "aside hint" }, say(help, { app: page.app.name })),
    backToLogIn(page),
  );
  return screen;
}
