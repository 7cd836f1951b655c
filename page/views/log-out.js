import { logOut, sayAppsStay } from "../parts/log-out.js";
import { actions, card, footnote } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { say } from "../words/language.js";

/**
 * An app's session outlasts the page's, and only the page's can end it: so this asks first.
 * @param {Page} page
 * @param {{ apps: string[] }} details
 */
export default function logOutChoice(page, { apps }) {
  return card(
    "logOutQuestion",
    sayAppsStay(apps),
    actions(
      button(say("logOutEverywhere"), () => logOut(page, true), "primary"),
      button(say("logOutHere"), () => logOut(page, false, "loggedOutNotApps")),
    ),
    footnote(button(say("stayLoggedIn"), () => page.attempt(page.proceed), "link")),
  );
}
