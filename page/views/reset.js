import { NewDevice } from "../client/saltgate.js";
import { actions, aside, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { accountField, codeField, newPasswordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { say } from "../words/language.js";
import { backToLogIn, logInAfterChoosing, passkeyButton } from "./log-in.js";
import { lockQuestion, lostEverything } from "./new-device.js";
import { showCodes } from "./recovery-codes.js";
import { sendAgain } from "./send-again.js";

/** @typedef {import("../shell.js").Page} Page */
/** @typedef {typeof FORGOTTEN | typeof INVITED} Wording */
/** @typedef {{ account: string, password: string, code: string, words: Wording }} Reset */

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

/**
 * @param {Page} page
 * @param {string} typed
 */
export function invitedScreen(page, typed) {
  return resetScreen(page, typed, INVITED);
}

/**
 * @param {Page} page
 * @param {string} typed
 * @param {Wording} words
 * @returns {HTMLElement}
 */
export function resetScreen(page, typed, words = FORGOTTEN) {
  const account = accountField(page.app, typed);
  const skipSending = () => {
    page.show(chooseScreen(page, account.input.value, words, false));
  };
  const forgotten = words === FORGOTTEN;
  const canSend = page.app.channels.length > 0;
  if (!canSend) return chooseScreen(page, typed, words, false);
  return card(
    words.title,
    say(words.lead),
    form(page, {
      fields: [account],
      submit: "sendCode",
      phrasing: { BadRequest: "badAccount" },
      async action() {
        await page.client.sendCode("reset", account.input.value);
        page.show(chooseScreen(page, account.input.value, words, true));
      },
    }),
    actions(forgotten && passkeyButton(page, { after: "forgetting" })),
    aside(button(say(words.haveCode), skipSending, "link")),
    aside(forgotten && h("a", { href: "#name" }, say("forgotName"))),
    backToLogIn(page, typed),
  );
}

/**
 * @param {Page} page
 * @param {string} typed
 * @param {Wording} words
 * @param {boolean} sent
 * @returns {HTMLElement}
 */
function chooseScreen(page, typed, words, sent) {
  const name = accountField(page.app, typed);
  const [code, chosen] = [codeField(words.code), newPasswordField()];
  const screen = card(
    words.choose,
    say(sent ? words.sent : words.unsent),
    form(page, {
      fields: [name, code, chosen],
      submit: words.submit,
      async action() {
        const [account, password] = [name.input.value, chosen.input.value];
        const wanted = { account, password, code: code.input.value, words };
        await reset(page, wanted).catch((/** @type {unknown} */ error) => {
          if (!(error instanceof NewDevice)) throw error;
          page.show(secondFactorScreen(page, wanted, error, screen));
        });
      },
    }),
    page.app.channels.length > 0 &&
      sendAgain(page, () => page.client.sendCode("reset", name.input.value)),
    h("p", { class: "aside hint" }, say("noCodeComes", page.app.name)),
    backToLogIn(page, typed),
  );
  return screen;
}

/**
 * A mailbox is not two factors: on a new device, the account's factor has to be shown as well.
 * @param {Page} page
 * @param {Reset} wanted
 * @param {import("./new-device.js").Lock} lock
 * @param {HTMLElement} previous
 */
function secondFactorScreen(page, wanted, lock, previous) {
  const { code, lead, answer } = lockQuestion(lock);
  const back = () => {
    page.show(previous);
  };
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
    actions(lock.methods.includes("passkey") && passkeyButton(page, { after: "forgetting" })),
    aside(button(say("goBack"), back, "link")),
    lostEverything(page),
    backToLogIn(page, wanted.account),
  );
}

/**
 * @param {Page} page
 * @param {Reset} wanted
 * @param {{ deviceCode?: string, method?: "totp" }} [factor]
 */
async function reset(page, { account, password, code, words }, factor) {
  const { recoveryCodes } = await page.client.resetPassword(account, password, { code, ...factor });
  // The codes come before the login, which could fail and lose them.
  const logIn = () =>
    logInAfterChoosing(page, account, password, { notice: words.done, after: "reset" });
  await showCodes(page, recoveryCodes, logIn, words.done);
}
