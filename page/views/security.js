import { h } from "../ui/dom.js";
import {
  codeField,
  contactField,
  hiddenAccount,
  newPasswordField,
  passwordField,
} from "../ui/fields.js";
import { form } from "../ui/form.js";
import { badge, Row } from "../ui/row.js";
import { say } from "../words/language.js";
import { askForPassword } from "./confirm.js";
import { recoveryCodesScreen } from "./recovery-codes.js";

/** @typedef {import("../page.js").Page} Page */
/** @typedef {import("../client/saltgate.js").Profile} Profile */

/**
 * @param {Page} page
 * @param {Profile} me
 */
export function contactRow(page, me) {
  const detail = me.contact ? h("bdi", {}, me.contact) : say("noContact");
  const row = new Row("mail", [say("contact")], detail);

  /** @param {string} contact */
  async function sendCode(contact) {
    await page.client.sendCode("contact", contact);
    const code = codeField("code");
    askForPassword(page, me, row, {
      lead: [say("codeSentTo"), " ", h("bdi", {}, contact)],
      before: code,
      submit: "confirm",
      async action(password) {
        await page.client.setContact(password, code.input.value);
        await page.showAccount("contactDone");
      },
    });
  }

  return row.offer(me.contact ? "change" : "add", () => {
    const contact = contactField();
    row.open(
      form(page, {
        fields: [contact],
        submit: "sendCode",
        phrasing: { BadRequest: "badContact" },
        action: () => sendCode(contact.input.value),
        cancel: row.close,
      }),
    );
  });
}

/**
 * @param {Page} page
 * @param {Profile} me
 */
export function lockRow(page, me) {
  const on = me.deviceLock;
  const detail = on ? say("lockOn", () => String(me.recoveryCodesLeft)) : say("lockOff");
  const row = new Row("lock", [say("lock"), " ", badge(on ? "on" : "off", on)], detail);

  /** @param {import("./confirm.js").Question} question */
  const ask = (question) => () => {
    askForPassword(page, me, row, question);
  };
  /** @param {string} password */
  async function turnOn(password) {
    page.show(recoveryCodesScreen(page, await page.client.setDeviceLock(password, true)));
  }
  /** @param {string} password */
  async function turnOff(password) {
    await page.client.setDeviceLock(password, false);
    await page.showAccount("turnedOff");
  }

  if (!on) {
    const lead = [say("turnOnLead"), " ", !me.contact && say("turnOnNoContact")];
    return row.offer("turnOn", ask({ lead, submit: "turnOnSubmit", action: turnOn }));
  }
  row.offer(
    "newCodes",
    ask({ lead: [say("newCodesLead")], submit: "newCodesSubmit", action: turnOn }),
  );
  return row.offer(
    "turnOff",
    ask({ lead: [say("turnOffLead")], submit: "turnOffSubmit", action: turnOff }),
  );
}

/**
 * @param {Page} page
 * @param {Profile} me
 */
export function passwordRow(page, me) {
  const row = new Row("key", [say("password")], say("passwordLead"));
  return row.offer("change", () => {
    const [current, chosen] = [passwordField("currentPassword"), newPasswordField()];
    row.open(
      form(page, {
        fields: [hiddenAccount(me.account), current, chosen],
        submit: "changePassword",
        async action() {
          await page.client.changePassword(current.input.value, chosen.input.value);
          await page.showAccount("passwordDone");
        },
        cancel: row.close,
      }),
    );
  });
}
