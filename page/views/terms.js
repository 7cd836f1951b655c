import { NotAllowed, NotPossible } from "../client/saltgate.js";
import { card } from "../ui/card.js";
import { form } from "../ui/form.js";
import { termsField } from "../ui/profile-fields.js";
import { say } from "../words/language.js";

/**
 * Asks for terms that are new to the user.
 * @param {Page} page
 * @param {{ next: () => Promise<void>, otherwise: Child }} details `otherwise`: the way to say no
 * @returns {Promise<HTMLElement>}
 */
export default async function terms(page, details) {
  // They may be newer than the page, and the version must be the one that the link shows.
  const app = (page.app = await page.client.app());
  async function accept() {
    try {
      if (app.termsVersion) await page.client.acceptTerms(app.termsVersion);
    } catch (error) {
      const isStale = error instanceof NotAllowed && error.reason === "terms";
      if (!isStale && !(error instanceof NotPossible)) throw error;
      return page.go("terms", { ...details, notice: "termsAgain" });
    }
    return details.next();
  }
  return card(
    "termsTitle",
    say("termsLead", { account: page.name, app: app.name }),
    form(page, { fields: [termsField(app)], submit: "continue", action: accept }),
    details.otherwise,
  );
}
