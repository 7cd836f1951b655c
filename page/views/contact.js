import { backToLogIn, sendAgain } from "../parts/links.js";
import { aside, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { codeField, contactField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";

/**
 * A first login by a provider that vouches for no address.
 * @param {Page} page
 * @param {{ pause: Pause }} details
 */
export default function contact(page, { pause }) {
  const { app, client, login } = page;
  const address = contactField(app, pause.suggested ?? "");
  const send = () => client.sendStepCode(address.input.value);
  const skip = () => page.attempt(() => login.answer({ skip: true }));
  const skipping = () => aside(pause.canSkip && button(say("skipContact"), skip, "link"));
  if (!app.channels.length) {
    const lead = say(pause.canSkip ? "noAccountLinked" : "cannotSend", { app: app.name });
    return card("firstTime", lead, skipping(), backToLogIn(page));
  }

  /** @param {boolean} sent */
  function askForCode(sent) {
    const code = codeField("code");
    const to = [say("codeSentTo"), " ", h("bdi", {}, address.input.value)];
    const action = () => login.answer({ code: code.input.value });
    page.show(
      card(
        "checkMessages",
        sent ? to : say("enterContactCode"),
        form(page, { fields: [code], submit: "confirm", action }),
        sent && sendAgain(page, send),
        aside(button(say(sent ? "otherAddress" : "goBack"), () => page.show(screen), "link")),
        backToLogIn(page),
      ),
    );
  }

  /** @type {HTMLElement} */
  const screen = card(
    "confirmAddress",
    say("confirmAddressLead"),
    form(page, {
      fields: [address],
      submit: "sendCode",
      phrasing: { BadRequest: "badContact", Throttled: "tooSoon" },
      action: () => send().then(() => askForCode(true)),
      // A phone may reload this tab while its owner reads the message.
      other: { label: "haveOwnCode", without: address, action: () => askForCode(false) },
    }),
    skipping(),
    backToLogIn(page),
  );
  return screen;
}
