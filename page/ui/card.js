import { say } from "../words/language.js";
import { h } from "./dom.js";

/**
 * A screen with one job: a title, a sentence, and what to do.
 * @param {Phrase | Node} title
 * @param {Child | Child[]} lead
 * @param {Child[]} content
 */
export function card(title, lead, ...content) {
  return h(
    "section",
    { class: "card single" },
    h("h1", { tabindex: "-1" }, typeof title === "string" ? say(title) : title),
    h("p", { class: "lead" }, ...[lead].flat()),
    ...content,
  );
}

/** @param {Child[]} buttons */
export function actions(...buttons) {
  return buttons.some(Boolean) && h("div", { class: "buttons stacked" }, ...buttons);
}

/** @param {Child} link */
export function aside(link) {
  return link && h("p", { class: "aside" }, link);
}

/** @param {Child[]} content */
export function footnote(...content) {
  return h("p", { class: "footnote" }, ...content);
}
