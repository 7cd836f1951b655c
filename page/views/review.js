import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { accessSection } from "./access.js";
import { factorsSection } from "./factors.js";
import { readOverview } from "./overview.js";

/**
 * After a change of password or lock: whatever an intruder added would still let them in.
 * @param {import("../shell.js").Page} page
 * @param {import("../words/language.js").Phrase} [notice]
 * @param {{ evenIfAlone?: boolean }} options alone: one device, and no factor
 * @returns {Promise<void>}
 */
export function review(page, notice, { evenIfAlone = true } = {}) {
  return page.load(notice, async () => {
    const me = await page.me();
    if (me.needsFactor) return page.proceed(notice);
    const overview = await readOverview(page, me, (news) => review(page, news));
    const alone = overview.devices.length <= 1 && !overview.factors.length;
    if (alone && !evenIfAlone) return page.proceed(notice);
    const done = button(say("done"), () => page.attempt(page.proceed), "primary");
    const screen = h(
      "div",
      { class: "account" },
      h("h1", { tabindex: "-1" }, say("review")),
      h("p", { class: "lead" }, say("reviewLead")),
      accessSection(overview),
      factorsSection(overview),
      h("div", { class: "buttons" }, done),
    );
    page.show(screen, notice);
  });
}
