import { addressIn, askForContact } from "../parts/contact.js";
import { notNow } from "../parts/links.js";
import { card } from "../ui/card.js";
import { say } from "../words/language.js";

/**
 * Right after an open sign-up, while the password is still at hand.
 * @param {Page} page
 * @param {{ notice?: Phrase }} details
 */
export default function offerContact(page, { notice }) {
  const skip = notNow(page, () => page.proceed(notice));
  askForContact(page, {
    typed: addressIn(page.account),
    lead: say(page.user?.recoveryCodesLeft ? "noContact" : "offerContactLead"),
    show: (lead, ...content) => page.show(card("offerContact", lead, ...content, skip)),
  });
  if (notice) page.notify(say(notice));
}
