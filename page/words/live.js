// Text that rewords itself when the language changes, so that a switch loses nothing typed.
// The language is the document's, so that the side panel, a bundle of its own, follows too.
import { h } from "../ui/dom.js";

/** @typedef {"en" | "zh"} Language */
/** @typedef {string | ((language: Language) => string)} Value */

/** @type {WeakMap<Element, (language: Language) => string>} */
const wordings = new WeakMap();

document.addEventListener("reword", () => {
  for (const element of document.querySelectorAll("[data-live]")) {
    const wording = wordings.get(element);
    if (wording) element.textContent = wording(language());
  }
});

/** @returns {Language} */
export function language() {
  return document.documentElement.lang.startsWith("zh") ? "zh" : "en";
}

/** @param {string} tag */
export function setLanguage(tag) {
  document.documentElement.lang = tag;
  document.dispatchEvent(new Event("reword"));
}

/**
 * Makes a `say` function for a set of phrases.
 * @template {string} Key
 * @param {Record<Language, Record<Key, string>>} phrases
 */
export function speaker(phrases) {
  /**
   * @param {Key} key
   * @param {Value} [value] fills the phrase's `{}`
   */
  return (key, value = "") => {
    /** @param {Language} current */
    const wording = (current) =>
      phrases[current][key].replace("{}", () =>
        typeof value === "string" ? value : value(current),
      );
    const element = h("span", { "data-live": true }, wording(language()));
    wordings.set(element, wording);
    return element;
  };
}
