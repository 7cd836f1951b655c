import { NewDevice } from "./client/saltgate.js";

/** The login in progress. No view hands a password to another: it is here until the login ends. */
export class Login {
  #page;
  /** As last typed, on whichever screen. */
  account = "";
  /** While it is here, no screen asks for it again. */
  password = "";
  /** @type {"signUp" | "invitation" | "reset" | "forgetting" | undefined} "forgetting": a passkey stood in */
  after;

  /** @param {Page} page */
  constructor(page) {
    this.#page = page;
  }

  end() {
    this.password = "";
    this.after = undefined;
  }

  /**
   * @param {string} password
   * @param {{ code?: string, method?: "totp" }} [answer] to device lock
   * @param {Phrase} [notice]
   */
  async byPassword(password, answer, notice) {
    const { client } = this.#page;
    this.password = password;
    try {
      const { rotationDue, needsFactor } = await client.login(this.account, password, answer);
      // The login stands even if this fails, and the next one will try again.
      if (rotationDue && !needsFactor) await client.rotateSalt(password).catch(console.error);
    } catch (error) {
      if (!(error instanceof NewDevice)) throw error;
      return this.#page.go("factor", { lock: error, notice });
    }
    await this.#page.go("welcome", { notice });
  }

  /**
   * @param {Parameters<Client["loginWithPasskey"]>[0]} [options]
   * @param {Login["after"]} [after]
   */
  async byPasskey(options, after) {
    await this.#page.client.loginWithPasskey(options);
    this.password = ""; // whatever was typed is unchecked
    this.after = after;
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
