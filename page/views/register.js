import { aside, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, codeField, hiddenAccount, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { backToLogIn, sendAgain } from "../parts/links.js";

/**
 * @param {Page} page
 * @returns {HTMLElement | Promise<void>}
 */
export default function register(page) {
  if (page.app.signUp === "invited") return page.go("invited", {});
  if (page.app.signUp === "verified") {
    if (page.app.channels.length) return addressScreen(page, newPasswordField("password"));
    return card("register", say("cannotSend", { app: page.app.name }), backToLogIn(page));
  }
  const name = accountField(page, { isNew: true });
  const chosen = newPasswordField("password");
  return card(
    "register",
    say("registerLead", { app: page.app.name }),
    form(page, {
      fields: [name, chosen],
      submit: "registerSubmit",
      phrasing: { BadRequest: "badAccount" },
      action: () => signUp(page, chosen.input.value),
    }),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {Field} chosen kept while the address is mended
 * @returns {HTMLElement}
 */
function addressScreen(page, chosen) {
  // Whatever older accounts are called, a new one here is named after its contact.
  const kind = page.app.accountKind === "name" ? "contact" : page.app.accountKind;
  const address = accountField(page, { isNew: true, kind });
  const next = (sent = true) => page.show(codeScreen(page, chosen, sent));
  return card(
    "register",
    say("verifiedLead"),
    form(page, {
      fields: [address],
      submit: "sendCode",
      phrasing: { BadRequest: "badContact" },
      action: () => page.client.sendCode("register", address.input.value).then(() => next()),
      // A phone may reload this tab while its owner reads the message.
      other: { label: "haveOwnCode", action: () => next(false) },
    }),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {Field} chosen
 * @param {boolean} sent
 */
function codeScreen(page, chosen, sent) {
  const [code, address] = [codeField("code"), page.login.account];
  const mend = () => page.show(addressScreen(page, chosen));
  return card(
    "checkMessages",
    [
      say(sent ? "messageSentTo" : "enterCodeFor"),
      " ",
      h("bdi", {}, address),
      h("br"),
      say("onlyWhereAsked"),
      " ",
      say("takenGetsNoCode"),
    ],
    form(page, {
      fields: [hiddenAccount(address), code, chosen],
      submit: "registerSubmit",
      phrasing: { AccountExists: "addressTaken", BadRequest: "badContact" },
      action: () => signUp(page, chosen.input.value, code.input.value),
    }),
    sendAgain(page, () => page.client.sendCode("register", address)),
    aside(button(say("otherAddress"), mend, "link")),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {string} password
 * @param {string} [code]
 */
async function signUp(page, password, code) {
  await page.client.register(page.login.account, password, { code });
  await page.login.afterChoosing(password, "signUp", "registered");
}
