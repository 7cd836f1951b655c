/* global CATALOGUES */
import { language, speaker } from "../../../page/words/live.js";

// The panel need not have every language of the page.
export const say = speaker(() => CATALOGUES[language()] ?? CATALOGUES.en);
