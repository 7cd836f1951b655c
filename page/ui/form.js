import { NotLoggedIn } from "../client/saltgate.js";
import { say } from "../words/language.js";
import { explain, kindOf } from "../words/problems.js";
import { button, fill, h, uniqueId } from "./dom.js";

/**
 * A second button that submits, and may need one field fewer.
 * @typedef {object} OtherWay
 * @property {Phrase} label
 * @property {Field} [without]
 * @property {() => unknown} action
 * @property {Phrasing} [phrasing]
 */

/**
 * @typedef {object} FormOptions
 * @property {Child[]} [note] above the fields
 * @property {Field[]} fields
 * @property {Phrase} submit
 * @property {() => unknown} action
 * @property {Phrasing} [phrasing]
 * @property {boolean} [danger]
 * @property {() => void} [cancel]
 * @property {OtherWay} [other]
 */

/**
 * A form that runs its action once at a time, shows progress, and explains a failure.
 * @param {Page} page
 * @param {FormOptions} options
 */
export function form(page, { note = [], fields, submit, action, phrasing, danger, cancel, other }) {
  const problem = h("p", { id: uniqueId(), class: "problem", role: "alert" });
  const progress = h("div", { class: "progress", role: "status" });
  const element = h(
    "form",
    // The browser's own messages would be in the browser's language, not the page's.
    { method: "post", novalidate: true },
    ...note,
    ...fields.map((field) => field.element),
    problem,
    h(
      "div",
      { class: "buttons" },
      h("button", { class: danger ? "danger" : "primary" }, say(submit)),
      other && button(say(other.label), () => send(other)),
      cancel && button(say("cancel"), cancel, "quiet"),
    ),
    progress,
  );
  const passwords = fields.filter(({ input }) => input.type === "password");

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

  /**
   * @param {Field[]} used
   * @param {Partial<OtherWay>} way
   */
  async function run(used, way) {
    const hashes = used.some((field) => passwords.includes(field));
    for (const { input } of fields) input.dispatchEvent(new Event("sending"));
    const [label, id] = [say(hashes ? "checkingPassword" : "working"), uniqueId()];
    fill(progress, h("progress", { id }), h("label", { for: id }, label));
    try {
      await (way.action ?? action)();
    } catch (error) {
      if (error instanceof NotLoggedIn) throw error;
      const culprit = used.findLast((field) => field.errors.includes(kindOf(error)));
      report(explain(error, { ...phrasing, ...way.phrasing }), culprit);
    } finally {
      fill(progress);
    }
  }

  /** @param {Partial<OtherWay>} way */
  function send(way) {
    const used = fields.filter((field) => field !== way.without);
    const empty = used.find(({ input }) => input.validity.valueMissing);
    if (empty) report(say(empty.missing ?? "required"), empty);
    else void page.attempt(() => run(used, way));
  }

  element.addEventListener("submit", (event) => {
    event.preventDefault();
    send({});
  });
  // Whatever the user does next, such as "Send again", outdates the last error.
  element.addEventListener("attempt", () => report());
  // The worker starts while the user types, so that the click waits for the hash alone.
  element.addEventListener("input", () => {
    if (passwords.length) page.client.prepare();
  });
  element.addEventListener("keydown", (event) => {
    // In an input method, Escape only abandons the characters being composed.
    if (event.key === "Escape" && !event.isComposing && !page.busy) cancel?.();
  });
  return element;
}
