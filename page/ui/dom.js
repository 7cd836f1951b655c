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

/**
 * A square drawing of one path, which screen readers skip.
 * @param {string} className
 * @param {number} size
 * @param {string} path
 */
export function svg(className, size, path) {
  const namespace = "http://www.w3.org/2000/svg";
  const element = document.createElementNS(namespace, "svg");
  element.setAttribute("viewBox", `0 0 ${String(size)} ${String(size)}`);
  element.setAttribute("class", className);
  element.setAttribute("aria-hidden", "true");
  element.appendChild(document.createElementNS(namespace, "path")).setAttribute("d", path);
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
