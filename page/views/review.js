import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { accessSection } from "../parts/access.js";
import { factorsSection } from "../parts/factors.js";
import { readOverview } from "../parts/overview.js";
import { linksOf } from "../parts/ways.js";

/**
 * After a change of password or lock: whatever an intruder added would still let them in.
 * @param {Page} page
 * @param {{ notice?: Phrase, unlessAlone?: boolean }} details alone: one device, and no factor
 * @returns {Promise<void>}
 */
export default function review(page, { notice, unlessAlone }) {
  page.login.end();
  return page.load(notice, async () => {
    const me = await page.me();
    if (me.needsFactor) return page.proceed(notice);
    const overview = await readOverview(page, me, page.review);
    const alone =
      overview.devices.length <= 1 && !overview.factors.length && !page.app.providers.length;
    if (alone && unlessAlone) return page.proceed(notice);
    const done = button(say("done"), () => page.attempt(page.proceed), "primary");
    const screen = h(
      "div",
      { class: "account" },
      h("h1", { tabindex: "-1" }, say("review")),
      h("p", { class: "lead" }, say(page.app.providers.length ? "reviewLeadLinks" : "reviewLead")),
      accessSection(overview),
      factorsSection(overview),
      await linksOf(overview),
      h("div", { class: "buttons" }, done),
    );
    page.show(screen, notice);
  });
}
