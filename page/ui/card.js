import { say } from "../words/language.js";
import { h } from "./dom.js";

/**
 * A screen with one job: a title, a sentence, and what to do.
 * @param {import("../words/language.js").Phrase} title
 * @param {Node} lead
 * @param {import("./dom.js").Child[]} content
 */
export function card(title, lead, ...content) {
  return h(
    "section",
    { class: "card single" },
    h("h1", { tabindex: "-1" }, say(title)),
    h("p", { class: "lead" }, lead),
    ...content,
  );
}

/** @param {import("./dom.js").Child[]} content */
export function footnote(...content) {
  return h("p", { class: "footnote" }, ...content);
}
