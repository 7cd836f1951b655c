import { linkName, linkValues, rewind, setLink } from "./address.js";
import { NotAllowed, NotLoggedIn, passkeySupport, Unavailable } from "./client/saltgate.js";
import { actions, card, footnote } from "./ui/card.js";
import { useColor } from "./ui/color.js";
import { button, fill, find, h } from "./ui/dom.js";
import { Login } from "./login.js";
import { findOut } from "./parts/change.js";
import { logOut } from "./parts/log-out.js";
import { removalReport } from "./parts/removals.js";
import { codesWanted } from "./parts/unsaved-codes.js";
import { carried, hasArrived, pausedStep } from "./place.js";
import { LINKED, STEPS } from "./steps.js";
import { say, wishedLanguages } from "./words/language.js";
import { explain, isWarning } from "./words/problems.js";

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
 * @property {string} [provider] takes the place of the first login screen
 * @property {string} [address] opens the page for this purpose again, if its own address does not
 * @property {string} [returnTo] where a provider comes back to, if not to the hosted page
 * @property {HTMLElement} [exit] the way back to the app
 */

/** Decides which screen shows, and holds what every screen needs. */
export class Page {
  #screen = find("#screen");
  #notice = find("#notice");
  #otherTabs = new BroadcastChannel("saltgate-page");
  #atLogIn = false;
  /** Opened at a screen of its own, which no other tab's login may take away. */
  #pinned = false;
  #profileName = "";
  login = new Login(this);
  /** @type {Profile | undefined} who is logged in */
  user;
  hasPasskey = false;
  /** @type {Removal[]} what the last change took away, for the next screen to name */
  went = [];
  codesPutOff = false;
  wasInvited = false;
  busy = false;
  /** Whether the session was made in this tab, by the person who is now looking at it. */
  justLoggedIn = false;
  /** Whether a login or logout in another tab has changed the session since this one opened. */
  followedOtherTab = false;
  passkeys = { button: false, autofill: false };

  /**
   * @param {Client} client
   * @param {AppInfo} app
   * @param {Purpose} purpose
   */
  constructor(client, app, purpose) {
    this.client = client;
    this.app = app;
    this.purpose = purpose;
    this.login.account = purpose.loginHint ?? "";
    if (app.color) useColor(app.color);
    if (purpose.exit) this.#screen.after(h("p", { class: "exit" }, purpose.exit));
    this.#otherTabs.onmessage = () => void this.#followOtherTab();
    addEventListener("hashchange", () => {
      if (hasArrived()) void this.attempt(() => this.#arrive());
      else if (this.#atLogIn) void this.attempt(() => this.#showLinked());
      else if (isForSomeone()) void this.attempt(() => this.#open());
    });
    // A click on Cancel or a link would not stop the work under way, so it must not seem to.
    const ignoreWhileBusy = (/** @type {Event} */ event) => {
      if (!this.busy) return;
      event.preventDefault();
      event.stopPropagation();
    };
    this.#screen.addEventListener("click", ignoreWhileBusy, { capture: true });
    this.#screen.addEventListener("rowopen", () => this.notify());
  }

  /** @param {string} [linked] the screen to open with, whether or not someone is logged in */
  async start(linked) {
    // Browsers refuse a passkey for a domain that the page is not in.
    const isInDomain = `.${location.hostname}`.endsWith(`.${this.app.passkeyDomain ?? ""}`);
    if (isInDomain && this.offers("passkey")) this.passkeys = await passkeySupport();
    const goesOn = carried.read() || (pausedStep.read() && !linked && !linkedStep());
    // A purpose with no login screen has no login to go on with.
    if ((hasArrived() || goesOn) && !this.purpose.loggedOut) return this.#arrive();
    this.#pinned = Boolean(linked);
    if (linked) setLink(linked);
    await (linked ? this.#showLinked() : this.#open());
  }

  get account() {
    return this.user?.account ?? "";
  }

  /** An account may have no name. */
  get knownAs() {
    return [this.account, this.user?.contact, this.#profileName].find(Boolean) ?? "";
  }

  /** What to call the user, as a value of `say`. */
  name = () => this.knownAs || say("unnamedUser").textContent;

  /** @param {"password" | "passkey" | "code"} method */
  offers(method) {
    return this.app.login.includes(method) && (method !== "code" || this.app.channels.length > 0);
  }

  #arrive() {
    if (hasArrived() || carried.read()) this.purpose.provider = undefined;
    return this.load(undefined, () => this.go("arrival", {}));
  }

  /** A link to a reset or an invitation is not dropped because someone is logged in. */
  #open() {
    if (!isForSomeone() || !this.offers("password")) return this.proceed();
    this.#pinned = linkName() === "invited";
    return this.load(undefined, async () => {
      const me = await this.client.me();
      const account = me.account || (me.contact ?? this.name());
      await this.go("switchAccount", { account, follow: () => this.#showLinked() });
    });
  }

  /**
   * Shows a step. Its view gives a screen, or else has itself shown one or gone on.
   * @template {keyof Steps} Step
   * @param {Step} step
   * @param {Details<Step>} details
   * @returns {Promise<void>}
   */
  async go(step, details) {
    const view = /** @type {(page: Page, details: unknown) => unknown} */ (STEPS[step]);
    const screen = await view(this, details);
    if (screen instanceof HTMLElement) this.show(screen, details.notice);
  }

  /**
   * @param {HTMLElement} screen gets the events `shown` and `left`
   * @param {Phrase} [notice]
   */
  show(screen, notice) {
    this.#screen.firstElementChild?.dispatchEvent(new Event("left"));
    fill(this.#screen, screen);
    const went = removalReport(this.went.splice(0));
    this.notify(notice && say(notice), isWarning(notice) ? "warn" : "good");
    if (went) this.#notice.append(went);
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
    this.#setUser(me);
    const named = me.account || me.contact ? undefined : this.client.profile();
    this.#profileName = String((await named?.catch(() => undefined))?.name ?? "");
    this.#atLogIn = this.#pinned = false;
    leaveLinkedScreen();
    await rewind();
    leaveLinkedScreen();
    return me;
  }

  async factors() {
    const factors = await this.client.factors();
    this.hasPasskey = factors.some(({ type }) => type === "passkey");
    return factors;
  }

  /** @type {Next} */
  review = (notice) => this.go("review", { notice });

  /**
   * Goes on to what the page was opened for, or to the login screen if there is no session.
   * @param {Phrase} [notice]
   */
  proceed = (notice) =>
    this.load(notice, async () => {
      this.login.end();
      const me = await this.me();
      if (!me.needsFactor) await this.finish(me, notice);
      else if (this.purpose.blocked) this.purpose.blocked(this);
      else await this.go("required", { next: this.proceed, notice });
    });

  /**
   * @param {Profile} me
   * @param {Phrase} [notice]
   * @returns {Promise<void>}
   */
  async finish(me, notice) {
    notice = (await findOut(this)) ?? notice;
    const why = codesWanted(this, me);
    if (why) return this.go("newCodes", { why, next: this.proceed, notice });
    this.login.end();
    return this.purpose.loggedIn(this, me, notice);
  }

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
      } else if (linkedStep() && (!this.user || isForSomeone())) {
        await this.load(notice, () => this.#showLinked());
      } else {
        // Only the server's refusal has an rc; without one, there was no session to lose.
        await this.loggedOut(notice ?? (error.rc ? "sessionOver" : undefined));
      }
    }
  }

  forgetUser() {
    this.#setUser(undefined);
  }

  /** @param {Phrase} [notice] */
  loggedOut(notice) {
    this.forgetUser();
    return this.showLogIn(notice);
  }

  /** @param {Phrase} [notice] */
  showLogIn(notice, account = this.purpose.loginHint ?? "") {
    this.justLoggedIn = false;
    this.login.account = account;
    leaveLinkedScreen();
    return this.#showLinked(notice);
  }

  /**
   * Runs one thing that the user asked for, unless another is under way.
   * @param {() => unknown} action
   * @param {Phrasing} [phrasing]
   */
  async attempt(action, phrasing) {
    if (this.busy) return;
    this.#setBusy(true);
    this.notify();
    for (const form of this.#screen.querySelectorAll("form"))
      form.dispatchEvent(new Event("attempt"));
    this.client.language = wishedLanguages();
    try {
      await action();
    } catch (error) {
      if (error instanceof NotLoggedIn) await this.loggedOut("sessionOver");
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
    // Someone at a shared computer must be able to leave during an outage, or an app's refusal.
    const isStuck = error instanceof Unavailable || error instanceof NotAllowed;
    const leave = isStuck && button(say("logOut"), () => logOut(this), "link");
    this.show(card("cannotLoad", explain(error), retry, leave && footnote(leave)), notice);
  }

  /**
   * @param {Phrase} [notice]
   * @returns {Promise<void>}
   */
  #showLinked(notice) {
    this.#atLogIn = true;
    this.login.end();
    const provider = this.app.providers.find(({ id }) => id === this.purpose.provider);
    this.purpose.provider = undefined;
    if (provider) return this.go("toProvider", { provider });
    // Each of the linked steps is about a password.
    if (linkedStep() && !this.offers("password")) {
      this.login.account = linkValues().get("account") ?? this.login.account;
      this.wasInvited = linkName() === "invited";
      setLink();
    }
    return this.go(linkedStep() ?? "logIn", { notice });
  }

  /** @param {boolean} busy */
  #setBusy(busy) {
    this.busy = busy;
    this.#screen.classList.toggle("busy", busy);
  }

  /** @param {Profile | undefined} user */
  #setUser(user) {
    if (user?.userId !== this.user?.userId) {
      this.#otherTabs.postMessage("changed");
      this.hasPasskey = this.codesPutOff = false;
    }
    this.user = user;
  }

  // Tabs share one login, so none may go on showing an account whose buttons now act on another.
  async #followOtherTab() {
    const userId = await this.client.me().then(
      (me) => me.userId,
      (/** @type {unknown} */ error) =>
        error instanceof NotLoggedIn ? undefined : this.user?.userId,
    );
    if (this.#pinned || userId === this.user?.userId) return;
    this.justLoggedIn = false;
    this.followedOtherTab = true;
    await this.proceed();
  }
}

function linkedStep() {
  return LINKED.find((step) => linkName() === step);
}

function isForSomeone() {
  return linkName() === "invited" || linkName() === "reset";
}

function leaveLinkedScreen() {
  if (linkedStep()) setLink();
}
