import { homeLink } from "../page.js";
import { actions, card, footnote } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { appsThatStay, endOwnSession, sayAppsStay } from "../parts/log-out.js";
import { say } from "../words/language.js";
import { forDevelopers } from "./failure.js";

export const LOGOUT = "#logout";

/**
 * A logout that names no app. Each has its own login.
 * @param {import("./config.js").WhichApp} config
 */
export function whichApp({ url, apps, detail, uiLocales }) {
  const choices = Object.entries(apps).map(([bundleId, name]) => {
    const query = new URLSearchParams({ bundleId, ...(uiLocales && { ui_locales: uiLocales }) });
    return button(name, () => location.assign(`${url}/?${query.toString()}${LOGOUT}`));
  });
  return card("logOutQuestion", say("logOutOfWhich"), forDevelopers(detail), actions(...choices));
}

/**
 * The logout page of OpenID Connect.
 * @param {import("./config.js").ForApp & Omit<import("./config.js").Logout, "mode">} config
 * @returns {import("../shell.js").Purpose}
 */
export function endSession({ url, app, confirm, userId, clientId, redirectTo, detail }) {
  const href = `${url}/?${new URLSearchParams({ bundleId: app.bundleId }).toString()}`;

  /** @param {Page} page */
  function finish(page, reached = true, everywhere = false) {
    const back = homeLink(app, redirectTo ?? app.homeUrl);
    const heard = everywhere ? "loggedOutAllLead" : "loggedOutLead";
    const unheard = everywhere ? "loggedOutHereOnly" : "loggedOutHere";
    const lead = say(reached ? heard : unheard);
    const next = footnote(back ?? h("a", { href }, say("logIn")));
    page.show(card("loggedOutTitle", lead, forDevelopers(detail), next));
    // If the server was not reached, the user has to read that before leaving.
    if (redirectTo && reached) location.replace(redirectTo);
  }

  /** @param {Page} page */
  async function logOut(page, everywhere = false) {
    finish(page, await endOwnSession(page, everywhere), everywhere);
  }

  /**
   * @param {Page} page
   * @param {string} account
   * @param {string[]} apps those that would stay logged in
   */
  function ask(page, account, apps = []) {
    const here = () => page.attempt(() => logOut(page));
    const all = () => page.attempt(() => logOut(page, true));
    const choices = apps.length
      ? [button(say("logOutEverywhere"), all, "primary"), button(say("logOutHere"), here)]
      : [button(say("logOut"), here, "primary")];
    const no = h("a", { href: app.homeUrl ?? href }, say("stayLoggedIn"));
    page.show(
      card(
        "logOutQuestion",
        [
          account ? say("logOutLead", { account }) : say("logOutPlain"),
          " ",
          apps.length > 0 && sayAppsStay(apps),
        ],
        actions(...choices),
        footnote(no),
      ),
    );
  }

  return {
    loggedOut: finish,
    blocked(page) {
      ask(page, "");
    },
    async loggedIn(page, me) {
      // Any site can link here, so only the app's word about this very user spares the question.
      // That word is about the login that the page found, and not about any later one.
      const isLater = page.justLoggedIn || page.followedOtherTab;
      const isVouchedFor = !confirm && !isLater && userId === me.userId;
      // The app that sent the user has logged out, whatever older sessions it has left behind.
      const apps = await appsThatStay(page, [], isVouchedFor ? clientId : undefined);
      if (!isVouchedFor || apps.length) ask(page, page.knownAs, apps);
      else await logOut(page);
    },
  };
}
