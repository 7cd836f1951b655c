import { Password } from "./passwords.js";

const FIRST_PAUSE_MILLISECONDS = 300;
const KEPT_MILLISECONDS = 60_000;

/** Hashes a password once its user stops typing, so that the key is ready by the click. */
export class HeadStart {
  #password: Password | undefined;
  #unwanted: AbortController | undefined;
  #timer: number | undefined;
  #pause = FIRST_PAUSE_MILLISECONDS;

  offer(typed: string, hash: (password: Password) => Promise<unknown>): void {
    if (this.#password?.typed === typed) return;
    this.forget();
    this.#unwanted = new AbortController();
    const password = (this.#password = new Password(typed, this.#unwanted.signal));
    this.#timer = setTimeout(() => {
      // A slow typist must not pay for a hash at every key.
      this.#pause *= 2;
      this.#timer = setTimeout(this.forget, KEPT_MILLISECONDS);
      hash(password).catch(() => undefined);
    }, this.#pause);
  }

  /** The password for a login, with whatever has been derived from it. */
  take(typed: string): Password {
    const offered = this.#password?.typed === typed ? this.#password : undefined;
    if (offered) this.#unwanted = undefined;
    this.forget();
    this.#pause = FIRST_PAUSE_MILLISECONDS;
    return offered ?? new Password(typed);
  }

  /** Also stops the hash, which would compete with the login's for memory and time. */
  readonly forget = (): void => {
    clearTimeout(this.#timer);
    this.#unwanted?.abort();
    this.#password = this.#unwanted = undefined;
  };
}
