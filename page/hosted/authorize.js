import { BadRequest, NotPossible, Throttled, Unavailable } from "../client/saltgate.js";
import { loaded } from "../on-demand.js";
import { actions, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { answered } from "./answered.js";
import { failureScreen } from "./failure.js";
import { askForTerms } from "./links.js";
import { sendBack } from "./way-back.js";

/**
 * Opens the same request again, though it may have come by POST.
 * @param {{ request: string, loginHint?: string, uiLocales?: string, provider?: string }} config
 */
export function authorizePath({ request, loginHint, uiLocales, provider }) {
  const query = new URLSearchParams(request);
  query.delete("requested_at");
  if (loginHint) query.set("login_hint", loginHint);
  if (uiLocales) query.set("ui_locales", uiLocales);
  if (provider) query.set("provider", provider);
  return `authorize?${query.toString()}`;
}

/**
 * The login page of OpenID Connect: a login ends in /approve, and a return to the client.
 * @param {import("./config.js").ForApp & import("./config.js").Authorization} config
 * @returns {import("../shell.js").Purpose}
 */
export function authorization({
  url,
  uiLocales,
  provider,
  request,
  clientName,
  confirm,
  prompt,
  maxAge,
  loginHint,
  refusals,
  cancel,
  consent,
  postTo,
}) {
  const silent = prompt.includes("none");
  const exit = h("a", { href: cancel }, say("cancelAndReturn"));
  /** @param {keyof typeof refusals} reason */
  const refuse = (reason) => () => sendBack(refusals[reason], postTo);
  /** @param {unknown} error */
  const refuseAfter = (error) => {
    const willPass = error instanceof Unavailable || error instanceof Throttled;
    refuse(willPass ? "temporarily_unavailable" : "interaction_required")();
  };

  /**
   * @param {Page} page
   * @param {Profile} me
   * @param {true} [agreed] only from the consent screen
   * @returns {Promise<void>}
   */
  async function approve(page, me, agreed) {
    try {
      const { redirectTo } = await page.client.approve(request, { consent: agreed });
      await answered(request, "yes");
      // An app's own scheme leaves this page standing, and may need a click to open at all.
      const again = button(say("continue"), () => page.attempt(() => approve(page, me)), "primary");
      page.show(card("returning", say("returningLead", { app: clientName }), actions(again)));
      sendBack(redirectTo, postTo);
    } catch (error) {
      const reason = error instanceof NotPossible ? error.reason : undefined;
      // /authorize took this request, so only a change of the settings can have spoiled it.
      if (error instanceof BadRequest || reason === "request") {
        exit.remove();
        page.show(failureScreen({ problem: "withdrawn" }));
        return;
      }
      if (reason === "terms") {
        if (silent) refuse("interaction_required")();
        else await askForTerms(page, () => page.load(undefined, () => approve(page, me)));
      } else if (reason === "consent" && silent) refuse("consent_required")();
      else if (reason === "consent" && consent) {
        const { consentScreen } = await loaded(import("./consent.js"));
        const [allow, deny] = [() => approve(page, me, true), () => location.replace(cancel)];
        page.show(consentScreen(page, { asking: consent, allow, deny }));
      } else if (reason !== "login") throw error;
      else if (silent) refuse("login_required")();
      else
        await page.showLogIn(
          page.justLoggedIn ? "otherAccountWanted" : "logInAgain",
          loginHint ?? me.account,
        );
    }
  }

  /**
   * @param {Page} page
   * @param {Profile} me
   */
  function mustAsk(page, me) {
    const names = [me.account, me.contact].map((name) => name?.toLowerCase());
    const hintsAtAnother = loginHint && !names.includes(loginHint.toLowerCase());
    // The tab that opened the e-mail's link has answered the client, which takes one answer.
    const isAnswered = page.login.sentLink && page.followedOtherTab;
    // The service says when someone else's client needs a click, and that screen names the account.
    const wantsClick = consent ? prompt.includes("select_account") : confirm;
    return wantsClick || isAnswered || (hintsAtAnother && !silent);
  }

  return {
    clientName,
    loginHint,
    provider,
    // With no login_hint, which would be stored as it is, and no provider, which would loop.
    address: `${url}/${authorizePath({ request, uiLocales })}`,
    hurried: maxAge !== undefined,
    exit,
    loggedOut: silent ? refuse("login_required") : undefined,
    blocked: silent ? refuse("interaction_required") : undefined,
    failed: silent ? refuseAfter : undefined,
    async loggedIn(page, me, notice) {
      if (page.justLoggedIn) await approve(page, me);
      else if (prompt.includes("login"))
        await page.showLogIn("logInAgain", loginHint ?? me.account);
      else if (!mustAsk(page, me)) await approve(page, me);
      else if (silent) refuse("interaction_required")();
      else
        page.show(
          continueScreen(page, clientName, () => approve(page, me)),
          notice,
        );
    },
  };
}

/**
 * @param {Page} page
 * @param {string} clientName
 * @param {() => Promise<void>} approve
 */
function continueScreen(page, clientName, approve) {
  return card(
    say("continueAs", { account: page.name }),
    say("continueLead", { app: clientName }),
    actions(
      button(say("continue"), () => page.attempt(approve), "primary"),
      button(say("anotherAccount"), () => page.showLogIn()),
    ),
  );
}
