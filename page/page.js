import { NotLoggedIn } from "./client/saltgate.js";
import { card } from "./ui/card.js";
import { button, fill, find } from "./ui/dom.js";
import { accountScreen } from "./views/account.js";
import { logInScreen } from "./views/log-in.js";
import { registerScreen } from "./views/register.js";
import { resetScreen } from "./views/reset.js";
import { offerLanguages, say } from "./words/language.js";
import { explain } from "./words/problems.js";

/** @typedef {import("./words/language.js").Phrase} Phrase */

/** Screens with an address of their own, so that an app can link to them and Back works. */
const LINKED = new Map([
  ["#register", registerScreen],
  ["#reset", resetScreen],
]);

/**
 * Starts the account page in index.html.
 * @param {import("./client/saltgate.js").Client} client
 */
export async function startAccountPage(client) {
  offerLanguages(find("#language"));
  await new Page(client).showAccount();
}

/** Decides which screen shows, and holds what every screen needs. */
export class Page {
  #screen = find("#screen");
  #notice = find("#notice");
  #otherTabs = new BroadcastChannel("saltgate-page");
  /** @type {string | undefined} whose account shows */
  #userId;
  busy = false;

  /** @param {import("./client/saltgate.js").Client} client */
  constructor(client) {
    this.client = client;
    this.#otherTabs.onmessage = () => void this.#followOtherTab();
    addEventListener("hashchange", () => {
      if (this.busy || this.#userId) return;
      const typed = this.#screen.querySelector("input")?.value ?? ""; // the account comes first
      this.show((LINKED.get(location.hash) ?? logInScreen)(this, typed));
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

  /**
   * @param {HTMLElement} screen
   * @param {Phrase} [notice]
   */
  show(screen, notice) {
    fill(this.#screen, screen);
    this.notify(notice && say(notice));
    const inputs = [...screen.querySelectorAll("input")];
    (inputs.find((input) => input.validity.valueMissing) ?? screen.querySelector("h1"))?.focus();
  }

  /**
   * @param {Node} [message]
   * @param {"good" | "bad"} kind
   */
  notify(message, kind = "good") {
    this.#notice.className = kind;
    fill(this.#notice, message);
  }

  /**
   * Shows the account as the server has it now, or the login screen if there is no session.
   * @param {Phrase} [notice]
   */
  async showAccount(notice) {
    const { client } = this;
    try {
      const me = await client.me();
      const [devices, sessions] = await Promise.all([client.devices(), client.sessions()]);
      this.#setUser(me.userId);
      leaveLinkedScreen();
      this.show(accountScreen(this, me, devices, sessions), notice);
    } catch (error) {
      const linked = LINKED.get(location.hash);
      if (error instanceof NotLoggedIn && linked && !this.#userId) {
        this.show(linked(this, ""), notice);
      } else if (error instanceof NotLoggedIn) {
        // Only the server's refusal has an rc; without one, there was no session to lose.
        this.showLogIn(notice ?? (error.rc ? "sessionOver" : undefined));
      } else {
        const retry = button(say("tryAgain"), () => this.showAccount(), "primary");
        this.show(card("cannotLoad", explain(error), retry), notice);
      }
    }
  }

  /**
   * @param {Phrase} [notice]
   * @param {string} [account]
   */
  showLogIn(notice, account = "") {
    this.#setUser(undefined);
    leaveLinkedScreen();
    this.show(logInScreen(this, account), notice);
  }

  /**
   * Runs one thing that the user asked for, unless another is under way.
   * @param {() => Promise<unknown>} action
   */
  async attempt(action) {
    if (this.busy) return;
    this.#setBusy(true);
    this.notify();
    try {
      await action();
    } catch (error) {
      if (error instanceof NotLoggedIn) this.showLogIn("sessionOver");
      else this.notify(explain(error), "bad");
    } finally {
      this.#setBusy(false);
    }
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
    if (userId !== this.#userId) await this.showAccount();
  }
}

function leaveLinkedScreen() {
  if (LINKED.has(location.hash))
    history.replaceState(null, "", location.pathname + location.search);
}
