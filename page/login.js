import { LoginPaused, NewDevice, WrongCode } from "./client/saltgate.js";
import { pausedStep, placeOf } from "./place.js";
import { stored } from "./ui/stored.js";

/** The login in progress. No view hands a password to another: it is here until the login ends. */
export class Login {
  #page;
  /** As last typed, on whichever screen. */
  account = "";
  /** While it is here, no screen asks for it again. */
  password = "";
  /**
   * "forgetting": a passkey stood in. "firstLogin": a code or a provider made the account.
   * @type {"signUp" | "firstLogin" | "invitation" | "reset" | "forgetting" | undefined}
   */
  after;
  /** How it began: "password", "passkey", "code" or "provider ID". */
  way = "";
  /** @type {Pause | undefined} while this is set, whatever the user shows is a step's answer */
  paused;
  /** Whether this tab has had a code sent, whose link may end the login in another. */
  sentLink = false;

  /** @param {Page} page */
  constructor(page) {
    this.#page = page;
  }

  end() {
    this.password = "";
    this.after = this.paused = undefined;
    pausedStep.write("");
  }

  /** @param {string} [way] to note as the one that this browser used last */
  lastWay(way) {
    return stored(`way-${this.#page.app.bundleId}`, way);
  }

  /**
   * Sends a login or a step's answer, and shows what follows.
   * @param {string} way
   * @param {() => Promise<{ created?: true }>} send
   * @param {Phrase} [notice]
   * @returns {Promise<void>}
   */
  async by(way, send, notice) {
    if (!this.paused) this.way = way;
    if (way !== "password") this.password = ""; // whatever was typed is unchecked
    try {
      if ((await send()).created) [this.after, notice] = ["firstLogin", "registered"];
    } catch (error) {
      if (error instanceof LoginPaused) return this.pause(error);
      if (error instanceof NewDevice) return this.#page.go("factor", { lock: error, notice });
      if (!(error instanceof WrongCode && error.reason === "attempt")) throw error;
      return this.#page.showLogIn("loginOver");
    }
    this.paused = undefined;
    await this.#page.go("welcome", { notice });
  }

  /** @param {Pause} pause */
  pause(pause) {
    const { step, methods, canSkip } = (this.paused = pause);
    const note = { step, methods, canSkip, way: this.way, place: placeOf(this.#page) };
    pausedStep.write(JSON.stringify(note));
    // The service's name for this step is the account page's too.
    return this.#page.go(step === "account" ? "whichAccount" : step, { pause });
  }

  /** @param {import("./client/saltgate.js").StepAnswer} answer */
  answer(answer) {
    return this.by("", () => this.#page.client.continueLogin(answer));
  }

  /**
   * @param {string} password
   * @param {{ code?: string, method?: "totp" }} [answer] to device lock
   * @param {Phrase} [notice]
   */
  byPassword(password, answer, notice) {
    const { client } = this.#page;
    this.password = password;
    const send = async () => {
      const login = await (this.paused
        ? client.continueLogin({ account: this.account, password, ...answer })
        : client.login(this.account, password, answer));
      // The login stands even if this fails, and the next one will try again.
      if (login.rotationDue && !login.needsFactor)
        await client.rotateSalt(password).catch(console.error);
      return login;
    };
    return this.by("password", send, notice);
  }

  /** @param {string} code */
  byCode(code) {
    const { account } = this;
    if (this.paused) return this.answer({ account, code });
    return this.by("code", () => this.#page.client.loginWithCode(account, code));
  }

  /** @param {Login["after"]} [after] */
  byPasskey(after) {
    if (this.paused) return this.answer({ passkey: true });
    return this.by("passkey", async () => {
      const login = await this.#page.client.loginWithPasskey();
      this.after = after;
      return login;
    });
  }

  /**
   * Logs in with a password that has just been set. If that fails, the password is still set.
   * @param {string} password
   * @param {Login["after"]} after
   * @param {Phrase} notice
   */
  async afterChoosing(password, after, notice) {
    this.after = after;
    await this.byPassword(password, {}, notice).catch(() =>
      this.#page.showLogIn(notice, this.account),
    );
  }
}
