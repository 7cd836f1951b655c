import { NotLoggedIn, passkeySupport, Unavailable } from "./client/saltgate.js";
import { actions, card, footnote } from "./ui/card.js";
import { useColor } from "./ui/color.js";
import { button, fill, find, h } from "./ui/dom.js";
import { forgottenNameScreen } from "./views/forgotten-name.js";
import { logInScreen } from "./views/log-in.js";
import { logOut } from "./views/log-out.js";
import { registerScreen } from "./views/register.js";
import { requireFactor } from "./views/required.js";
import { invitedScreen, resetScreen } from "./views/reset.js";
import { chosenLanguage, say } from "./words/language.js";
import { explain, isWarning } from "./words/problems.js";

/** @typedef {import("./words/language.js").Phrase} Phrase */
/** @typedef {import("./client/saltgate.js").Profile} Profile */
/** @typedef {(notice?: Phrase) => Promise<void> | void} Next */

/**
 * What the page was opened for.
 * @typedef {object} Purpose
 * @property {(page: Page, me: Profile, notice?: Phrase) => Promise<void>} loggedIn
 * @property {(page: Page) => void} [loggedOut] takes the place of the login screen
 * @property {(page: Page) => void} [blocked] takes the place of the set-up of a required factor
 * @property {(error: unknown) => void} [failed] takes the place of the screen for a failed load
 * @property {string} [clientName] whom the login is for
 * @property {string} [loginHint]
 * @property {boolean} [hurried] the login must be recent, so nothing optional comes after it
 * @property {HTMLElement} [exit] the way back to the app
 */

/** Screens with an address of their own, so that an app can link to them and Back works. */
const LINKED = new Map([
  ["#register", registerScreen],
  ["#reset", resetScreen],
  ["#invited", invitedScreen],
  ["#name", forgottenNameScreen],
]);

/** Decides which screen shows, and holds what every screen needs. */
export class Page {
  #screen = find("#screen");
  #notice = find("#notice");
  #otherTabs = new BroadcastChannel("saltgate-page");
  /** @type {string | undefined} whose session this tab last saw */
  #userId;
  #atLogIn = false;
  /** Opened at a screen of its own, which no other tab's login may take away. */
  #pinned = false;
  busy = false;
  /** Whether the session was made in this tab, by the person who is now looking at it. */
  justLoggedIn = false;
  /** Whether a login or logout in another tab has changed the session since this one opened. */
  followedOtherTab = false;
  passkeys = { button: false, autofill: false };

  /**
   * @param {import("./client/saltgate.js").Client} client
   * @param {import("./client/saltgate.js").AppInfo} app
   * @param {Purpose} purpose
   */
  constructor(client, app, purpose) {
    this.client = client;
    this.app = app;
    this.purpose = purpose;
    if (app.color) useColor(app.color);
    if (purpose.exit) this.#screen.after(h("p", { class: "exit" }, purpose.exit));
    this.#otherTabs.onmessage = () => void this.#followOtherTab();
    addEventListener("hashchange", () => {
      if (this.busy || !this.#atLogIn) return;
      const typed = this.#screen.querySelector("input[name=username]");
      const account = typed instanceof HTMLInputElement ? typed.value : "";
      this.show((LINKED.get(location.hash) ?? logInScreen)(this, account));
    });
    // A click on Cancel or a link would not stop the work under way, so it must not seem to.
    const ignoreWhileBusy = (/** @type {Event} */ event) => {
      if (!this.busy) return;
      event.preventDefault();
      event.stopPropagation();
    };
    this.#screen.addEventListener("click", ignoreWhileBusy, { capture: true });
    this.#screen.addEventListener("rowopen", () => {
      this.notify();
    });
  }

  /** @param {string} [linked] the screen to open with, whether or not someone is logged in */
  async start(linked) {
    this.#pinned = Boolean(linked);
    // Browsers refuse a passkey for a domain that the page is not in.
    if (`.${location.hostname}`.endsWith(`.${this.app.passkeyDomain ?? ""}`)) {
      this.passkeys = await passkeySupport();
    }
    if (linked) history.replaceState(null, "", location.pathname + location.search + linked);
    if (linked) this.#showLinked();
    else await this.proceed();
  }

  /**
   * @param {HTMLElement} screen gets the events `shown` and `left`
   * @param {Phrase} [notice]
   */
  show(screen, notice) {
    this.#screen.firstElementChild?.dispatchEvent(new Event("left"));
    fill(this.#screen, screen);
    this.notify(notice && say(notice), isWarning(notice) ? "warn" : "good");
    // A new form starts at its top. The account keeps its place, as each change draws it anew.
    if (screen.matches(".single")) scrollTo(0, 0);
    const inputs = [...screen.querySelectorAll("input")];
    (inputs.find((input) => input.validity.valueMissing) ?? screen.querySelector("h1"))?.focus();
    screen.dispatchEvent(new Event("shown"));
  }

  /**
   * @param {Node} [message]
   * @param {"good" | "warn" | "bad"} kind
   */
  notify(message, kind = "good") {
    this.#notice.className = kind;
    fill(this.#notice, message);
  }

  /** The account as the server has it now. */
  async me() {
    const me = await this.client.me();
    this.#setUser(me.userId);
    this.#atLogIn = this.#pinned = false;
    leaveLinkedScreen();
    return me;
  }

  /**
   * Goes on to what the page was opened for, or to the login screen if there is no session.
   * @param {Phrase} [notice]
   */
  proceed = (notice) =>
    this.load(notice, async () => {
      const me = await this.me();
      if (!me.needsFactor) await this.purpose.loggedIn(this, me, notice);
      else if (this.purpose.blocked) this.purpose.blocked(this);
      else await requireFactor(this, me, this.proceed, { notice });
    });

  /**
   * Runs `showing`, which reads and then shows a screen. If that fails, no old form stays behind.
   * @param {Phrase | undefined} notice
   * @param {() => Promise<unknown>} showing
   */
  async load(notice, showing) {
    try {
      await showing();
    } catch (error) {
      if (!(error instanceof NotLoggedIn)) {
        if (this.purpose.failed) this.purpose.failed(error);
        else this.#showFailure(error, () => this.load(notice, showing), notice);
      } else if (this.purpose.loggedOut) {
        this.purpose.loggedOut(this);
      } else if (LINKED.has(location.hash) && !this.#userId) {
        this.#showLinked();
      } else {
        // Only the server's refusal has an rc; without one, there was no session to lose.
        this.loggedOut(notice ?? (error.rc ? "sessionOver" : undefined));
      }
    }
  }

  forgetUser() {
    this.#setUser(undefined);
  }

  /** @param {Phrase} [notice] */
  loggedOut(notice) {
    this.forgetUser();
    this.showLogIn(notice);
  }

  /** @param {Phrase} [notice] */
  showLogIn(notice, account = this.purpose.loginHint ?? "") {
    this.#atLogIn = true;
    this.justLoggedIn = false;
    leaveLinkedScreen();
    this.show(logInScreen(this, account), notice);
  }

  /**
   * Runs one thing that the user asked for, unless another is under way.
   * @param {() => unknown} action
   * @param {import("./words/problems.js").Phrasing} [phrasing]
   */
  async attempt(action, phrasing) {
    if (this.busy) return;
    this.#setBusy(true);
    this.notify();
    this.client.language = chosenLanguage();
    try {
      await action();
    } catch (error) {
      if (error instanceof NotLoggedIn) this.loggedOut("sessionOver");
      else this.notify(explain(error, phrasing), "bad");
    } finally {
      this.#setBusy(false);
    }
  }

  /**
   * @param {unknown} error
   * @param {() => Promise<void>} again
   * @param {Phrase} [notice]
   */
  #showFailure(error, again, notice) {
    const retry = actions(button(say("tryAgain"), () => this.attempt(again), "primary"));
    // Someone at a shared computer must be able to leave during an outage too.
    const leave = error instanceof Unavailable && button(say("logOut"), () => logOut(this), "link");
    this.show(card("cannotLoad", explain(error), retry, leave && footnote(leave)), notice);
  }

  #showLinked() {
    this.#atLogIn = true;
    this.show((LINKED.get(location.hash) ?? logInScreen)(this, this.purpose.loginHint ?? ""));
  }

  /** @param {boolean} busy */
  #setBusy(busy) {
    this.busy = busy;
    this.#screen.classList.toggle("busy", busy);
  }

  /** @param {string | undefined} userId */
  #setUser(userId) {
    if (userId !== this.#userId) this.#otherTabs.postMessage("changed");
    this.#userId = userId;
  }

  // Tabs share one login, so none may go on showing an account whose buttons now act on another.
  async #followOtherTab() {
    const userId = await this.client.me().then(
      (me) => me.userId,
      (/** @type {unknown} */ error) => (error instanceof NotLoggedIn ? undefined : this.#userId),
    );
    if (this.#pinned || userId === this.#userId) return;
    this.justLoggedIn = false;
    this.followedOtherTab = true;
    await this.proceed();
  }
}

function leaveLinkedScreen() {
  if (LINKED.has(location.hash))
    history.replaceState(null, "", location.pathname + location.search);
}
