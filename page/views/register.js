import { aside, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, codeField, hiddenAccount, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { backToLogIn, logInAfterChoosing } from "./log-in.js";
import { invitedScreen } from "./reset.js";
import { sendAgain } from "./send-again.js";

/** @typedef {import("../shell.js").Page} Page */

/**
 * @param {Page} page
 * @param {string} typed
 * @returns {HTMLElement}
 */
export function registerScreen(page, typed) {
  if (page.app.signUp === "invited") return invitedScreen(page, typed);
  if (page.app.signUp === "verified") return addressScreen(page, typed);
  const name = accountField(page.app, typed, { isNew: true });
  const chosen = newPasswordField("password");
  return card(
    "register",
    say("registerLead", page.app.name),
    form(page, {
      fields: [name, chosen],
      submit: "registerSubmit",
      phrasing: { BadRequest: "badAccount" },
      action: () => register(page, name.input.value, chosen.input.value),
    }),
    backToLogIn(page, typed),
  );
}

/**
 * @param {Page} page
 * @param {string} typed
 * @returns {HTMLElement}
 */
function addressScreen(page, typed) {
  const { app } = page;
  // Whatever older accounts are called, a new one here is named after its contact.
  const accountKind = app.accountKind === "name" ? "contact" : app.accountKind;
  const address = accountField({ ...app, accountKind }, typed, { isNew: true });
  const next = () => {
    page.show(codeScreen(page, address.input.value));
    return Promise.resolve();
  };
  return card(
    "register",
    say("verifiedLead"),
    form(page, {
      fields: [address],
      submit: "sendCode",
      phrasing: { BadRequest: "badContact" },
      action: () => page.client.sendCode("register", address.input.value).then(next),
      // A phone may reload this tab while its owner reads the message.
      other: { label: "haveOwnCode", action: next },
    }),
    backToLogIn(page, typed),
  );
}

/**
 * @param {Page} page
 * @param {string} address
 */
function codeScreen(page, address) {
  const [code, chosen] = [codeField("code"), newPasswordField("password")];
  const mend = () => {
    page.show(addressScreen(page, address));
  };
  return card(
    "checkMessages",
    [say("messageSentTo"), " ", h("bdi", {}, address), h("br"), say("takenGetsNoCode")],
    form(page, {
      fields: [hiddenAccount(address), code, chosen],
      submit: "registerSubmit",
      phrasing: { AccountExists: "addressTaken", BadRequest: "badContact" },
      action: () => register(page, address, chosen.input.value, code.input.value),
    }),
    sendAgain(page, () => page.client.sendCode("register", address)),
    aside(button(say("otherAddress"), mend, "link")),
    backToLogIn(page, address),
  );
}

/**
 * @param {Page} page
 * @param {string} account
 * @param {string} password
 * @param {string} [code]
 */
async function register(page, account, password, code) {
  await page.client.register(account, password, { code });
  await logInAfterChoosing(page, account, password, { notice: "registered", after: "signUp" });
}
