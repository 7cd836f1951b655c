import { en } from "./en.js";
import { language, setLanguage, speaker } from "./live.js";
import { zh } from "./zh.js";

/** @typedef {import("./live.js").Language} Language */
/** @typedef {keyof typeof en} Phrase */

const STORED_AS = "saltgate-language";
const LANGUAGES = {
  en: { tag: "en", name: "English", other: /** @type {const} */ ("zh") },
  zh: { tag: "zh-Hans", name: "中文", other: /** @type {const} */ ("en") },
};

/** @type {string | undefined} */
let chosen;

export const say = speaker({ en, zh });

/** The language that the user or the app asked for, if any. Messages are sent in it too. */
export function chosenLanguage() {
  return chosen;
}

/** @param {number} epochSeconds */
export function moment(epochSeconds) {
  const style = /** @type {const} */ ({ dateStyle: "medium", timeStyle: "short" });
  return (/** @type {Language} */ current) =>
    new Date(epochSeconds * 1000).toLocaleString(current, style);
}

/**
 * Picks the first language that the page has: of `asked`, the user's last choice, the browser's
 * languages and `fallback`.
 * @param {HTMLElement} toggle a button that switches to the other language
 * @param {string[]} [asked]
 */
export function offerLanguages(toggle, asked = [], fallback = "en") {
  /** @param {Language} next */
  const apply = (next) => {
    const { tag, other } = LANGUAGES[next];
    setLanguage(tag);
    toggle.lang = LANGUAGES[other].tag;
    toggle.textContent = LANGUAGES[other].name;
  };
  toggle.hidden = false;
  toggle.onclick = () => {
    const next = LANGUAGES[language()].other;
    chosen = next;
    apply(next);
    withLocalStorage((storage) => {
      storage.setItem(STORED_AS, next);
    });
  };
  chosen = firstKnown([...asked, withLocalStorage((storage) => storage.getItem(STORED_AS)) ?? ""]);
  apply(firstKnown([chosen ?? "", ...navigator.languages, fallback]) ?? "en");
}

/** @param {string[]} tags */
function firstKnown(tags) {
  const languages = tags.map((tag) => tag.toLowerCase().split(/[-_]/)[0]);
  return languages.find((wish) => wish === "en" || wish === "zh");
}

/**
 * Browsers that block storage throw on any use of it; the page then just forgets the choice.
 * @template T
 * @param {(storage: Storage) => T} use
 */
export function withLocalStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}
