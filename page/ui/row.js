import { say } from "../words/language.js";
import { button, fill, h, uniqueId } from "./dom.js";
import { icon } from "./icons.js";

/**
 * @param {Phrase} title
 * @param {Row[]} rows
 * @param {HTMLElement} [action]
 */
export function section(title, rows, action) {
  const id = uniqueId();
  return h(
    "section",
    { class: "group", "aria-labelledby": id },
    h("div", { class: "group-title" }, h("h2", { id }, say(title)), action),
    h("ul", { class: "card rows" }, ...rows.map((row) => row.element)),
  );
}

/**
 * @param {Phrase} text
 * @param {boolean} good
 */
export function badge(text, good = true) {
  return h("span", { class: good ? "badge good" : "badge" }, say(text));
}

/** One line of the account, with buttons that open a form beneath it. */
export class Row {
  #titleId = uniqueId();
  #buttons = h("div", { class: "row-buttons" });
  #editor = h("div", { class: "editor" });
  /** @type {HTMLElement | undefined} */
  #opener;

  /**
   * @param {import("./icons.js").IconName | SVGElement} picture
   * @param {Child[]} title
   * @param {Child} detail
   */
  constructor(picture, title, detail) {
    const text = h(
      "div",
      { class: "row-text" },
      h("h3", { id: this.#titleId }, ...title),
      h("p", {}, detail),
    );
    const drawing = typeof picture === "string" ? icon(picture) : picture;
    const head = h("div", { class: "row-head" }, drawing, text, this.#buttons);
    this.element = h("li", {}, head, this.#editor);
  }

  /**
   * Adds a button. Several rows have one with the same label, so the title describes it.
   * @param {Phrase} label
   * @param {() => unknown} onClick
   */
  offer(label, onClick) {
    const element = button(say(label), () => {
      this.#opener = element;
      return onClick();
    });
    element.setAttribute("aria-describedby", this.#titleId);
    this.#buttons.append(element);
    return this;
  }

  /** @param {Child} list shows beneath the row's head */
  list(list) {
    if (list) this.#editor.before(list);
    return this;
  }

  /** @param {Child[]} content replaces whichever form is open, in this row or another */
  open(...content) {
    for (const editor of document.querySelectorAll(".editor")) fill(editor);
    fill(this.#editor, ...content);
    /** @type {HTMLElement | null} */ (this.#editor.querySelector("input[required]"))?.focus();
    this.element.dispatchEvent(new Event("rowopen", { bubbles: true }));
    this.element.scrollIntoView({ block: "nearest" });
  }

  close = () => {
    fill(this.#editor);
    this.#opener?.focus();
  };
}
