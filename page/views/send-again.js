import { aside } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * @param {import("../shell.js").Page} page
 * @param {() => Promise<void>} send
 */
export function sendAgain(page, send) {
  const again = async () => {
    await send();
    page.notify(say("sentAgain"));
  };
  const ask = () => page.attempt(again, { Throttled: "tooSoon" });
  return aside(button(say("sendAgain"), ask, "link"));
}
