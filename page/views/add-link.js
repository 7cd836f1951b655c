import { AccountExists, NotPossible, WrongCode } from "../client/saltgate.js";
import { confirmForm } from "../parts/confirm.js";
import { isRecent, noteConfirmed, noteLoggedIn } from "../parts/recent.js";
import { card, footnote } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * Back from a provider that is to be linked to the account.
 * @param {Page} page
 * @param {{ answer: import("../client/saltgate.js").ProviderResult }} details
 * @returns {Promise<HTMLElement | void>}
 */
export default async function addLink(page, { answer }) {
  const provider = page.app.providers.find(({ id }) => id === answer.provider)?.name ?? "";

  /** @param {Confirmation} confirmation */
  async function action(confirmation) {
    try {
      await page.client.addLink(confirmation, answer);
    } catch (error) {
      if (error instanceof AccountExists) return page.proceed("linkTaken");
      if (error instanceof WrongCode) return page.proceed("linkTooLate");
      throw error;
    }
    noteConfirmed(page, false);
    return page.proceed("linkAdded");
  }

  try {
    if (!page.user?.hasPassword && isRecent(page)) {
      await action({ recent: true });
      return;
    }
  } catch (error) {
    if (!(error instanceof NotPossible && error.reason === "confirm")) throw error;
    noteConfirmed(page, false);
    noteLoggedIn(page, false);
  }
  await page.factors();
  return card(
    say("addLinkTitle", { provider }),
    say("addLinkLead", { provider, account: page.name }),
    confirmForm(page, { submit: "addLink", action, ahead: true }),
    footnote(button(say("cancel"), () => page.attempt(page.proceed), "link")),
  );
}
