// What stands where the password field would, for an account that has no password.
import { NotPossible, WrongCode } from "../client/saltgate.js";
import { actions } from "../ui/card.js";
import { button, fill, h } from "../ui/dom.js";
import { codeField } from "../ui/fields.js";
import { say } from "../words/language.js";
import { explain } from "../words/problems.js";
import { sendAgain } from "./links.js";
import { canReach } from "./overview.js";
import { isRecent, noteConfirmed, noteLoggedIn } from "./recent.js";

/** @param {Page} page */
export function confirmWays(page) {
  const { client, user } = page;
  const code = codeField("confirmationCode");
  code.input.required = false;
  const element = h("div", { class: "confirming" });
  const send = () => client.sendCode("confirm");
  const lead = () => h("p", {}, say("confirmLead"));

  /** @param {boolean} sent */
  function askForCode(sent) {
    code.input.required = true;
    const to = h(
      "p",
      {},
      say(sent ? "codeSentTo" : "enterCodeFor"),
      " ",
      h("bdi", {}, user?.contact),
    );
    fill(element, to, code.element, sendAgain(page, send));
    code.input.focus();
  }

  async function offer() {
    fill(element, lead());
    const sending = () =>
      page.attempt(() => send().then(() => askForCode(true)), { Throttled: "tooSoon" });
    const buttons = [
      ...(user && canReach(page, user)
        ? [button(say("sendMeCode"), sending), button(say("haveOwnCode"), () => askForCode(false))]
        : []),
      ...(await linkedProviders(page).catch((/** @type {unknown} */ error) => [explain(error)])),
    ];
    if (!buttons.length && !(page.hasPasskey && page.passkeys.button))
      buttons.push(button(say("logInAnew"), () => page.showLogIn(undefined, page.account)));
    fill(element, lead(), actions(...buttons));
  }

  /** @param {(confirmation: Confirmation) => Promise<unknown>} action */
  async function run(action) {
    if (code.input.required) {
      await client.confirm({ code: code.input.value }).catch((/** @type {unknown} */ error) => {
        // The form may have another code field, which is not to blame.
        throw error instanceof WrongCode ? new DOMException("", "WrongConfirmation") : error;
      });
      noteConfirmed(page, true);
      [code.input.required, code.input.value] = [false, ""];
      fill(element);
    }
    try {
      if (!isRecent(page)) throw new NotPossible("Confirm first.", { reason: "confirm" });
      await action({ recent: true });
    } catch (error) {
      if (error instanceof NotPossible && error.reason === "confirm") {
        noteConfirmed(page, false);
        noteLoggedIn(page, false);
        await offer();
      }
      throw error;
    }
  }

  if (!isRecent(page)) void offer();
  return { field: { element, input: code.input, errors: ["WrongConfirmation"] }, run };
}

/** @param {Page} page */
async function linkedProviders(page) {
  if (!page.app.providers.length) return [];
  const [{ providerButton }, links] = await Promise.all([
    import("./providers.js"),
    // A session that still lacks a required factor may not list its links.
    page.user?.needsFactor ? undefined : page.client.links(),
  ]);
  return page.app.providers
    .filter(({ id }) => links?.some(({ provider }) => provider === id) ?? true)
    .map((provider) => providerButton(page, provider, "confirm"));
}
