import { actions, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";

/** @type {Map<string, Phrase>} */
const PROBLEMS = new Map([
  ["app", "unknownApp"],
  ["client", "unknownApp"],
  ["redirect_uri", "badReturn"],
  ["logout_uri", "badReturn"],
  ["outage", "outage"],
]);

/**
 * An error that cannot be sent back to the app.
 * @param {import("./config.js").Failure} failure
 */
export function failureScreen({ problem, message }) {
  return card(
    "cannotStart",
    say(PROBLEMS.get(problem) ?? "badLink"),
    h("p", { class: "detail" }, say("forDevelopers"), " ", h("span", { lang: "en" }, message)),
    actions(
      problem === "outage" && button(say("tryAgain"), () => location.reload(), "primary"),
      history.length > 1 && button(say("goBack"), () => history.back()),
    ),
  );
}
