import { NotLoggedIn } from "../client/saltgate.js";
import { say } from "../words/language.js";
import { explain, kindOf } from "../words/problems.js";
import { button, fill, h, uniqueId } from "./dom.js";

/** @typedef {import("../words/language.js").Phrase} Phrase */
/** @typedef {import("./fields.js").Field} Field */

/**
 * @typedef {object} FormOptions
 * @property {Field[]} fields
 * @property {Phrase} submit
 * @property {() => Promise<unknown>} action
 * @property {import("../words/problems.js").Phrasing} [phrasing]
 * @property {boolean} [danger]
 * @property {() => void} [cancel]
 */

/**
 * A form that runs its action once at a time, shows progress, and explains a failure.
 * @param {import("../page.js").Page} page
 * @param {FormOptions} options
 */
export function form(page, { fields, submit, action, phrasing, danger, cancel }) {
  const problem = h("p", { id: uniqueId(), class: "problem", role: "alert" });
  const progress = h("div", { class: "progress", role: "status" });
  const element = h(
    "form",
    // The browser's own messages would be in the browser's language, not the page's.
    { method: "post", novalidate: true },
    ...fields.map((field) => field.element),
    problem,
    h(
      "div",
      { class: "buttons" },
      h("button", { class: danger ? "danger" : "primary" }, say(submit)),
      cancel && button(say("cancel"), cancel, "quiet"),
    ),
    progress,
  );
  const hashes = fields.some(({ input }) => input.type === "password");

  /**
   * @param {Node} [message]
   * @param {Field} [culprit]
   */
  function report(message, culprit) {
    fill(problem, message);
    for (const { input } of fields) {
      input.ariaInvalid = String(input === culprit?.input);
      input.setAttribute("aria-errormessage", problem.id);
    }
    culprit?.input.focus();
  }

  async function run() {
    report();
    for (const { input } of fields) input.dispatchEvent(new Event("conceal"));
    const [label, id] = [say(hashes ? "checkingPassword" : "working"), uniqueId()];
    fill(progress, h("progress", { id }), h("label", { for: id }, label));
    try {
      await action();
    } catch (error) {
      if (error instanceof NotLoggedIn) throw error;
      const culprit = fields.findLast((field) => field.errors.includes(kindOf(error)));
      report(explain(error, phrasing), culprit);
    } finally {
      fill(progress);
    }
  }

  element.addEventListener("submit", (event) => {
    event.preventDefault();
    const empty = fields.find(({ input }) => input.validity.valueMissing);
    if (empty) report(say("required"), empty);
    else void page.attempt(run);
  });
  element.addEventListener("keydown", (event) => {
    // In an input method, Escape only abandons the characters being composed.
    if (event.key === "Escape" && !event.isComposing && !page.busy) cancel?.();
  });
  return element;
}
