import { NewDevice } from "../client/saltgate.js";
import { actions, aside, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, codeField, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { backToLogIn, passkeyButton, sendAgain } from "../parts/links.js";
import { lockQuestion, lostEverything } from "../parts/lock-question.js";

/** @typedef {typeof FORGOTTEN | typeof INVITED} Wording */
/** @typedef {{ password: string, code: string, words: Wording }} Reset */

// An invited account has no password yet, and gets its first one just as a forgotten one is reset.
const FORGOTTEN = /** @type {const} */ ({
  title: "reset",
  lead: "resetLead",
  haveCode: "haveCode",
  choose: "chooseNew",
  sent: "chooseNewSent",
  unsent: "chooseNewLead",
  code: "codeOrRecoveryCode",
  submit: "resetSubmit",
  done: "resetDone",
});
const INVITED = /** @type {const} */ ({
  title: "invited",
  lead: "invitedLead",
  haveCode: "haveOwnCode",
  choose: "chooseFirst",
  sent: "chooseFirstSent",
  unsent: "chooseFirstLead",
  code: "code",
  submit: "chooseFirstSubmit",
  done: "registered",
});

/** @param {Page} page */
export default (page) => askScreen(page, FORGOTTEN);
/** @param {Page} page */
export const invited = (page) => askScreen(page, INVITED);

/**
 * @param {Page} page
 * @param {Wording} words
 */
function askScreen(page, words) {
  const account = accountField(page);
  const skipSending = () => page.show(chooseScreen(page, words, false));
  const forgotten = words === FORGOTTEN;
  if (!page.app.channels.length) return chooseScreen(page, words, false);
  return card(
    words.title,
    say(words.lead),
    form(page, {
      fields: [account],
      submit: "sendCode",
      phrasing: { BadRequest: "badAccount" },
      async action() {
        await page.client.sendCode("reset", account.input.value);
        page.show(chooseScreen(page, words, true));
      },
    }),
    actions(forgotten && passkeyButton(page, "forgetting")),
    aside(button(say(words.haveCode), skipSending, "link")),
    aside(forgotten && h("a", { href: "#name" }, say("forgotName"))),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {Wording} words
 * @param {boolean} sent
 */
function chooseScreen(page, words, sent) {
  const name = accountField(page);
  const [code, chosen] = [codeField(words.code), newPasswordField()];
  const screen = card(
    words.choose,
    say(sent ? words.sent : words.unsent),
    form(page, {
      fields: [name, code, chosen],
      submit: words.submit,
      async action() {
        const wanted = { password: chosen.input.value, code: code.input.value, words };
        await reset(page, wanted).catch((/** @type {unknown} */ error) => {
          if (!(error instanceof NewDevice)) throw error;
          page.show(secondFactorScreen(page, wanted, error, screen));
        });
      },
    }),
    page.app.channels.length > 0 &&
      sendAgain(page, () => page.client.sendCode("reset", name.input.value)),
    h("p", { class: "aside hint" }, say("noCodeComes", { app: page.app.name })),
    backToLogIn(page),
  );
  return screen;
}

/**
 * A mailbox is not two factors: on a new device, the account's factor has to be shown as well.
 * @param {Page} page
 * @param {Reset} wanted
 * @param {import("../parts/lock-question.js").Lock} lock
 * @param {HTMLElement} previous
 */
function secondFactorScreen(page, wanted, lock, previous) {
  const { code, lead, answer } = lockQuestion(lock);
  const back = () => page.show(previous);
  return card(
    "newDevice",
    lead,
    form(page, {
      fields: [code],
      submit: "resetSubmit",
      action() {
        const { code: deviceCode, method } = answer();
        return reset(page, wanted, { deviceCode, method });
      },
    }),
    actions(lock.methods.includes("passkey") && passkeyButton(page, "forgetting")),
    aside(button(say("goBack"), back, "link")),
    lostEverything(page),
    backToLogIn(page),
  );
}

/**
 * @param {Page} page
 * @param {Reset} wanted
 * @param {{ deviceCode?: string, method?: "totp" }} [factor]
 */
async function reset(page, { password, code, words }, factor) {
  const change = await page.client.resetPassword(page.login.account, password, { code, ...factor });
  // The codes come before the login, which could fail and lose them.
  const next = () => page.login.afterChoosing(password, "reset", words.done);
  await page.go("recoveryCodes", { change, next, notice: words.done });
}
