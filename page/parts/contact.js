import { aside } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { codeField, contactField, contactLabel } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { confirmForm } from "./confirm.js";
import { sendAgain } from "./links.js";

/** @param {Overview} overview */
export function contactRow({ page, me }) {
  const detail = me.contact
    ? h("bdi", {}, me.contact)
    : say(me.hasPassword ? "noContact" : "noContactPlain");
  const row = new Row("mail", [say(contactLabel(page.app))], detail);
  if (!page.app.channels.length) return row;
  return row.offer(me.contact ? "change" : "add", () => {
    askForContact(page, {
      typed: me.contact ? "" : addressIn(me.account),
      lead: me.nameFollowsContact && say("contactIsName"),
      cancel: row.close,
      show(lead, ...content) {
        row.open(lead.some(Boolean) && h("p", {}, ...lead), ...content);
      },
    });
  });
}

/**
 * Asks for an address, and then for the code that was sent to it.
 * @param {Page} page
 * @param {{ typed: string, lead: Child, cancel?: () => void,
 *   show: (lead: Child[], ...content: Child[]) => void }} place
 */
export function askForContact(page, place) {
  const { typed, lead, cancel, show } = place;
  const [contact, code] = [contactField(page.app, typed), codeField("code")];
  const send = () => page.client.sendCode("contact", contact.input.value);
  const mend = () => askForContact(page, { ...place, typed: contact.input.value });

  /** @param {Confirmation} confirmation */
  async function confirm(confirmation) {
    await page.client.setContact(confirmation, code.input.value);
    const renamed = await page.client.me().then(
      ({ account }) => account !== page.account,
      () => false,
    );
    await page.proceed(renamed ? "renamed" : "contactDone");
  }

  /** @param {boolean} sent */
  function askForCode(sent) {
    show(
      sent
        ? [say("codeSentTo"), " ", h("bdi", {}, contact.input.value)]
        : [say("enterContactCode")],
      confirmForm(page, {
        before: [code],
        submit: "confirm",
        phrasing: { AccountExists: "addressTaken" },
        action: confirm,
        cancel,
      }),
      sent && sendAgain(page, send),
      aside(button(say(sent ? "otherAddress" : "goBack"), mend, "link")),
    );
  }

  // A phone may reload this tab while its owner reads the message.
  const other = {
    label: /** @type {Phrase} */ ("haveOwnCode"),
    without: contact,
    action: () => askForCode(false),
  };
  const phrasing = /** @type {const} */ ({ BadRequest: "badContact" });
  show(
    [lead],
    form(page, {
      fields: [contact],
      submit: "sendCode",
      phrasing,
      action: () => send().then(() => askForCode(true)),
      other,
      cancel,
    }),
  );
}

/**
 * The name itself, if it looks like an e-mail address or a phone number.
 * @param {string} account
 */
export function addressIn(account) {
  return /^\s*\+\P{L}+$|\S@\S+\.\S/u.test(account.normalize("NFKC")) ? account.trim() : "";
}
