import { actions, aside, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, codeField, hiddenAccount, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { legalLinks, signUpFields } from "../ui/profile-fields.js";
import { say } from "../words/language.js";
import { backToLogIn, sendAgain } from "../parts/links.js";
import { divider, providerWays } from "../parts/ways.js";

/** @typedef {ReturnType<typeof signUpFields>} Asked */

/**
 * @param {Page} page
 * @returns {Promise<HTMLElement | void>}
 */
export default async function register(page) {
  if (page.app.signUp === "invited") return page.go("invited", {});
  const providers = await providerWays(page);
  const screen = passwordScreen(page);
  // A first login by a provider or a code makes an account too.
  if (providers) screen.querySelector("h1")?.after(providers, divider());
  const byCode = () => page.attempt(() => page.go("logIn", { way: "code" }));
  const other = actions(page.offers("code") && button(say("joinByCode"), byCode));
  if (other) screen.querySelector("form")?.after(other);
  return screen;
}

/** @param {Page} page */
function passwordScreen(page) {
  const [chosen, asked] = [newPasswordField("password"), signUpFields(page.app)];
  if (page.app.signUp === "verified") {
    if (page.app.channels.length) return addressScreen(page, chosen, asked);
    return card("register", say("cannotSend", { app: page.app.name }), backToLogIn(page));
  }
  const name = accountField(page, { isNew: true });
  return card(
    "register",
    say("registerLead", { app: page.app.name }),
    form(page, {
      fields: [name, chosen, ...asked.fields],
      submit: "registerSubmit",
      phrasing: { BadRequest: "badAccount" },
      action: () => signUp(page, chosen.input.value, asked.answers()),
    }),
    asked.links,
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {Field} chosen kept while the address is mended
 * @param {Asked} asked kept too
 * @returns {HTMLElement}
 */
function addressScreen(page, chosen, asked) {
  // Whatever older accounts are called, a new one here is named after its contact.
  const kind = page.app.accountKind === "name" ? "contact" : page.app.accountKind;
  const address = accountField(page, { isNew: true, kind });
  const next = (sent = true) => page.show(codeScreen(page, chosen, asked, sent));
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
    legalLinks(page.app, "aside legal"),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {Field} chosen
 * @param {Asked} asked
 * @param {boolean} sent
 */
function codeScreen(page, chosen, asked, sent) {
  const [code, address] = [codeField("code"), page.login.account];
  const mend = () => page.show(addressScreen(page, chosen, asked));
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
      fields: [hiddenAccount(address), code, chosen, ...asked.fields],
      submit: "registerSubmit",
      phrasing: { AccountExists: "addressTaken", BadRequest: "badContact" },
      action: () =>
        signUp(page, chosen.input.value, { ...asked.answers(), code: code.input.value }),
    }),
    asked.links,
    sendAgain(page, () => page.client.sendCode("register", address)),
    aside(button(say("otherAddress"), mend, "link")),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {string} password
 * @param {Parameters<Client["register"]>[2]} options
 */
async function signUp(page, password, options) {
  await page.client.register(page.login.account, password, options);
  await page.login.afterChoosing(password, "signUp", "registered");
}
