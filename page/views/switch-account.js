import { actions, card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * An invitation or a reset was opened while someone is logged in.
 * @param {Page} page
 * @param {{ account: string, follow: () => unknown }} details
 */
export default function switchAccount(page, { account, follow }) {
  return card(
    "switchQuestion",
    say("switchLead", { account }),
    actions(
      button(say("switchSubmit"), () => page.attempt(follow), "primary"),
      button(say("stayLoggedIn"), () => page.attempt(page.proceed)),
    ),
  );
}
