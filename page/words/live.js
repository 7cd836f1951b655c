// Text that rewords itself when the language changes, so that a switch loses nothing typed.
// The language is the document's, so that the side panel, a bundle of its own, follows too.
import { h } from "../ui/dom.js";

/** @type {WeakMap<Element, () => string>} */
const wordings = new WeakMap();

document.addEventListener("reword", () => {
  for (const element of document.querySelectorAll("[data-live]")) {
    element.textContent = wordings.get(element)?.() ?? element.textContent;
  }
});

export const language = () => document.documentElement.lang;

/** @param {() => string} wording */
export function live(wording) {
  const element = h("span", { "data-live": true }, wording());
  wordings.set(element, wording);
  return element;
}

/**
 * Makes a `say` function for a catalogue in i18next's JSON format.
 * @template {string} Key
 * @param {() => Partial<Record<Key, string>>} catalogue that of the present language
 */
export function speaker(catalogue) {
  /**
   * @param {Key extends `${infer Stem}_${string}` ? Stem : Key} key
   * @param {Record<string, string | number | (() => string)>} values `count` picks the plural
   */
  return (key, values = {}) => {
    const wording = () => {
      const words = /** @type {Partial<Record<string, string>>} */ (catalogue());
      const plural = new Intl.PluralRules(language()).select(Number(values.count));
      const text = words[`${key}_${plural}`] ?? words[`${key}_other`] ?? words[key] ?? key;
      return text.replace(/{{(\w+)}}/g, (_, /** @type {string} */ name) => {
        const value = values[name] ?? "";
        return typeof value === "function" ? value() : value.toLocaleString(language());
      });
    };
    return live(wording);
  };
}
