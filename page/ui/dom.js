/** @typedef {Node | string | false | null | undefined} Child */

/**
 * Makes an element. Strings become text nodes and nothing here parses markup, so users' text
 * stays text.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | boolean | undefined>} attributes
 * @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "string") element.setAttribute(name, value);
    else if (value) element.setAttribute(name, "");
  }
  fill(element, ...children);
  return element;
}

/**
 * @param {Element} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  element.replaceChildren(...children.flatMap((child) => (child ? [child] : [])));
}

/**
 * @param {Child | Child[]} label
 * @param {() => unknown} onClick
 * @param {"plain" | "primary" | "danger" | "quiet" | "link"} look
 */
export function button(label, onClick, look = "plain") {
  const element = h("button", { type: "button", class: look }, ...[label].flat());
  element.addEventListener("click", () => void onClick());
  return element;
}

/** @param {string} selector */
export function find(selector) {
  const element = document.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`index.html has no ${selector}.`);
  return element;
}

let lastId = 0;

export function uniqueId() {
  return `id-${String(++lastId)}`;
}
