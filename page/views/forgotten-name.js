import { aside, card } from "../ui/card.js";
import { button } from "../ui/dom.js";
import { contactField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { addressIn } from "../parts/contact.js";
import { backToLogIn, sendAgain } from "../parts/links.js";

/** @param {Page} page */
export default function forgottenName(page) {
  if (!page.app.channels.length)
    return card("findName", say("cannotSend", { app: page.app.name }), backToLogIn(page));
  const contact = contactField(page.app, addressIn(page.login.account));
  const send = () => page.client.sendCode("name", contact.input.value);
  const mend = () => page.show(screen);
  const screen = card(
    "findName",
    say("findNameLead"),
    form(page, {
      fields: [contact],
      submit: "sendName",
      phrasing: { BadRequest: "badContact" },
      async action() {
        await send();
        const lead = say("nameSent", { contact: contact.input.value });
        const other = aside(button(say("otherAddress"), mend, "link"));
        page.show(card("checkMessages", lead, sendAgain(page, send), other, backToLogIn(page)));
      },
    }),
    backToLogIn(page),
  );
  return screen;
}
