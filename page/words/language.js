import { LANGUAGES } from "../client/languages.js";
import { find } from "../ui/dom.js";
import { stored } from "../ui/stored.js";
import { language, speaker } from "./live.js";

/** @typedef {Parameters<typeof say>[0]} Phrase */

const TAGS = Object.keys(LANGUAGES);

/** @type {Partial<typeof import("./en.json")>} */
let words = {};
/** @type {string[]} best first */
let wishes = [];

/** For messages, which may have languages that the page lacks. */
export const wishedLanguages = () => wishes.filter(Boolean).slice(0, 12).join();

export const say = speaker(() => words);

/**
 * For a key that is put together from a reply.
 * @param {string} key
 * @returns {key is Phrase}
 */
export const knows = (key) => Object.hasOwn(words, key);

/** @param {number} epochSeconds */
export function moment(epochSeconds) {
  const style = /** @type {const} */ ({ dateStyle: "medium", timeStyle: "short" });
  return { time: () => new Date(epochSeconds * 1000).toLocaleString(language(), style) };
}

/**
 * Loads the first language that the page has: of `asked`, the user's last choice, the browser's
 * languages and `fallback`. The button at the top then offers the next one.
 * @param {(file: string) => string | URL} locate
 * @param {string[]} asked
 */
export async function offerLanguages(locate, asked = [], fallback = "") {
  const [toggle, first] = [find("#language"), language()];
  /** @param {string} tag */
  async function use(tag) {
    // The hosted page comes with the words of the language that it names.
    const given = tag === first ? document.body.dataset.words : undefined;
    const reply = given ? new Response(given) : await fetch(locate(`${tag}.json`));
    if (!reply.ok) throw new Error(`The words for ${tag} could not be loaded.`);
    words = await /** @type {Promise<typeof words>} */ (reply.json());
    document.documentElement.lang = tag;
    document.dispatchEvent(new Event("reword"));
    toggle.lang = TAGS[(TAGS.indexOf(tag) + 1) % TAGS.length] ?? tag;
    toggle.textContent = LANGUAGES[toggle.lang] ?? "";
  }
  wishes = [...asked, stored("language") ?? "", ...navigator.languages, fallback];
  await use(firstKnown() ?? first);
  toggle.hidden = false;
  toggle.onclick = async () => {
    await use(toggle.lang).catch(console.warn);
    wishes = [language()];
    stored("language", language());
  };
}

function firstKnown() {
  const stem = (/** @type {string} */ tag) => tag.toLowerCase().split(/[-_]/)[0];
  return wishes.flatMap((wish) => TAGS.filter((tag) => stem(tag) === stem(wish)))[0];
}
