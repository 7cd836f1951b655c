import { actions, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";

/** @type {Map<string, Phrase>} */
const PROBLEMS = new Map([
  ["app", "unknownApp"],
  ["client", "unknownApp"],
  ["redirect_uri", "badReturn"],
  ["withdrawn", "withdrawnLead"],
  ["outage", "outage"],
]);

/** @param {string | undefined} message */
export function forDevelopers(message) {
  if (!message) return undefined;
  return h("p", { class: "detail" }, say("forDevelopers"), " ", h("span", { lang: "en" }, message));
}

/**
 * An error that cannot be sent back to the app.
 * @param {{ problem: string, message?: string }} failure
 */
export function failureScreen({ problem, message }) {
  return card(
    problem === "withdrawn" ? "withdrawn" : "cannotStart",
    say(PROBLEMS.get(problem) ?? "badLink"),
    forDevelopers(message),
    actions(
      problem === "outage" && button(say("tryAgain"), () => location.reload(), "primary"),
      history.length > 1 && button(say("goBack"), () => history.back()),
    ),
  );
}
