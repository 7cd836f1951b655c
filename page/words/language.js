import { h } from "../ui/dom.js";
import { en } from "./en.js";
import { zh } from "./zh.js";

/** @typedef {"en" | "zh"} Language */
/** @typedef {keyof typeof en} Phrase */

const STORED_AS = "saltgate-language";
const LANGUAGES = {
  en: { tag: "en", name: "English", other: /** @type {const} */ ("zh") },
  zh: { tag: "zh-Hans", name: "中文", other: /** @type {const} */ ("en") },
};

/** @type {WeakMap<Element, () => string>} */
const wordings = new WeakMap();
let language = preferred();

/**
 * Text that rewords itself when the language changes, so that a switch loses nothing typed.
 * @param {(language: Language) => string} wording
 */
export function live(wording) {
  const element = h("span", { "data-live": true }, wording(language));
  wordings.set(element, () => wording(language));
  return element;
}

/**
 * Makes a `say` function for a set of phrases.
 * @template {string} Key
 * @param {Record<Language, Record<Key, string>>} phrases
 */
export function speaker(phrases) {
  /**
   * @param {Key} key
   * @param {(language: Language) => string} [value] fills the phrase's `{}`
   */
  return (key, value = () => "") =>
    live((current) => phrases[current][key].replace("{}", () => value(current)));
}

export const say = speaker({ en, zh });

/** @param {number} epochSeconds */
export function moment(epochSeconds) {
  const style = /** @type {const} */ ({ dateStyle: "medium", timeStyle: "short" });
  return (/** @type {Language} */ current) =>
    new Date(epochSeconds * 1000).toLocaleString(current, style);
}

/** @param {HTMLElement} toggle a button that switches to the other language */
export function offerLanguages(toggle) {
  const apply = () => {
    const { tag, other } = LANGUAGES[language];
    document.documentElement.lang = tag;
    toggle.lang = LANGUAGES[other].tag;
    toggle.textContent = LANGUAGES[other].name;
    for (const element of document.querySelectorAll("[data-live]")) {
      element.textContent = wordings.get(element)?.() ?? "";
    }
  };
  toggle.addEventListener("click", () => {
    language = LANGUAGES[language].other;
    apply();
    withLocalStorage((storage) => {
      storage.setItem(STORED_AS, language);
    });
  });
  apply();
}

/** @returns {Language} */
function preferred() {
  const stored = withLocalStorage((storage) => storage.getItem(STORED_AS));
  const wishes = [stored ?? "", ...navigator.languages].map((tag) => tag.split("-")[0]);
  return wishes.find((wish) => wish === "en" || wish === "zh") ?? "en";
}

/**
 * Browsers that block storage throw on any use of it; the page then just forgets the choice.
 * @template T
 * @param {(storage: Storage) => T} use
 */
function withLocalStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
