import { offerContact } from "./contact.js";
import { passkeySuggestion } from "./passkeys.js";
import { newPasswordScreen } from "./password.js";
import { requireFactor } from "./required.js";
import { review } from "./review.js";

/**
 * How a login came about.
 * @typedef {object} Arrival
 * @property {string} [password] still at hand, so that the next screens need not ask for it
 * @property {import("../words/language.js").Phrase} [notice]
 * @property {"signUp" | "reset" | "forgetting"} [after] "forgetting": a passkey stood in for a
 *   forgotten password
 */

/**
 * Shows the screens that stand between a login and what the page was opened for.
 * @param {import("../shell.js").Page} page
 * @param {Arrival} arrival
 * @returns {Promise<void>}
 */
export function welcome(page, { password, notice, after } = {}) {
  page.justLoggedIn = true;
  return page.load(notice, async () => {
    const me = await page.me();
    const asker = { account: me.account, password };
    if (me.needsFactor && !page.purpose.blocked) {
      const next = () => (after === "signUp" ? welcome(page, { password, after }) : page.proceed());
      await requireFactor(page, me, next, { password, notice });
    } else if (after === "forgetting") {
      page.show(newPasswordScreen(page, me));
    } else if (after === "reset") {
      await review(page, notice, { evenIfAlone: false });
    } else if (after === "signUp" && !me.contact && page.app.channels.length) {
      offerContact(page, asker, notice);
    } else {
      const suggestion = password && !after && (await passkeySuggestion(page, asker));
      if (suggestion) page.show(suggestion, notice);
      else await page.purpose.loggedIn(page, me, notice);
    }
  });
}
