import { Throttled } from "../client/saltgate.js";
import { backToLogIn, sendAgain } from "../parts/links.js";
import { linkContinues, linkPlace, placeOf } from "../place.js";
import { aside, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { codeField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";

/**
 * A login by a sent code, to the address in `page.login.account`.
 * @param {Page} page
 * @param {{ send?: boolean, typed?: string }} details
 * @returns {Promise<HTMLElement>}
 */
export default async function code(page, { send, typed = "" }) {
  const { app, client, login } = page;
  const [address, pause] = [login.account.trim(), login.paused];

  async function ask() {
    linkPlace(page).write(placeOf(page));
    linkContinues(page).write(pause ? login.way : "");
    login.sentLink = true;
    await client.sendCode("login", address);
  }

  /** @type {Phrase} */
  let lead = "enterCodeFor";
  try {
    if (send) await ask();
    if (send) lead = app.signUp === "invited" && !pause ? "maybeSentTo" : "codeSentTo";
  } catch (error) {
    if (!(error instanceof Throttled && error.reason === "longCodeSent")) throw error;
    lead = "longCodeSentTo";
  }

  const field = codeField("code");
  field.input.value = typed;
  const mend = () =>
    pause ? page.go("link", { pause, way: "code" }) : page.go("logIn", { way: "code" });
  return card(
    "checkMessages",
    [
      say(lead),
      " ",
      h("bdi", {}, address),
      h("br"),
      address.includes("@") && say("orOpenLink"),
      " ",
      app.signUp !== "invited" && !pause && say("codeMakesAccount"),
    ],
    form(page, {
      fields: [field],
      submit: "logIn",
      phrasing: { BadRequest: "badContact", replyLost: "codeMaybeUsed", notAsked: "noCodeWaits" },
      action: () => login.byCode(field.input.value),
    }),
    sendAgain(page, ask),
    aside(button(say(pause ? "goBack" : "otherAddress"), () => page.attempt(mend), "link")),
    backToLogIn(page),
  );
}
