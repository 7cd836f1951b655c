import { backToLogIn } from "../parts/links.js";
import { actions, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * Several accounts have the address that was proved.
 * @param {Page} page
 * @param {{ pause: Pause }} details
 */
export default function whichAccount(page, { pause }) {
  const choices = (pause.accounts ?? []).map(({ userId, account }) =>
    button(account ? h("bdi", {}, account) : say("namelessAccount"), () =>
      page.attempt(() => page.login.answer({ userId })),
    ),
  );
  return card("whichAccount", say("whichAccountLead"), actions(...choices), backToLogIn(page));
}
