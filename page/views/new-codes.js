import { changeForm } from "../parts/change.js";
import { notNow } from "../parts/links.js";
import { makeCodes } from "../parts/lock.js";
import { noteCodes } from "../parts/unsaved-codes.js";
import { aside, card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * The offer of new recovery codes.
 * @param {Page} page
 * @param {{ why: Phrase, next: Next, notice?: Phrase }} details
 * @returns {Promise<HTMLElement | void>}
 */
export default async function newCodes(page, { why, next, notice }) {
  // Codes are ways through the lock, and making some would turn it on.
  if (!(await page.me()).deviceLock) return next(notice);
  await page.factors();
  const putOff = () => {
    page.codesPutOff = true;
    return next();
  };
  const saved = () => {
    noteCodes(page.user, "");
    return next();
  };
  return card(
    "getCodes",
    [say(why), " ", say("othersLoggedOut")],
    await changeForm(page, makeCodes(page, next)),
    aside(why === "codesUnsaved" && button(say("savedBefore"), () => page.attempt(saved), "link")),
    notNow(page, putOff),
  );
}
