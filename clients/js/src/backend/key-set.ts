import { importJWK } from "jose";
import type { Clock } from "../clock.js";
import { NotLoggedIn, Unavailable } from "../errors.js";
import { isFields, isText, type Fields } from "../fields.js";
import { ask } from "./service.js";

/** A key that the service has withdrawn works for this long. */
const FRESH_SECONDS = 300;
/** Made-up key ids, and an outage, cause at most one fetch in this time. */
const PAUSE_SECONDS = 10;

/** The service's public keys. jose's remote key set would fail in an outage once they are old. */
export class KeySet {
  #keys = new Map<string, CryptoKey>();
  #fetchedAt = -Infinity;
  #pausedUntil = -Infinity;
  #failure: Unavailable | undefined;
  #fetching: Promise<void> | undefined;

  constructor(
    private readonly url: string,
    private readonly send: typeof fetch,
    private readonly clock: Pick<Clock, "now">,
  ) {}

  async get(kid: string): Promise<CryptoKey> {
    const known = this.#keys.has(kid);
    if (!known || this.clock.now() >= this.#fetchedAt + FRESH_SECONDS) {
      const inOutage = this.#failure !== undefined;
      const fetching = this.#fetchUnlessPaused();
      // In an outage, tokens with a known key do not wait for each new try to time out.
      if (!(known && inOutage)) await fetching;
      // Only a fetch in vain starts a pause, so that a new key is found at once.
      if (fetching && !this.#keys.has(kid)) this.#pause();
    }
    const key = this.#keys.get(kid);
    if (key) return key;
    if (this.#failure) throw this.#failure;
    throw new NotLoggedIn("The token is signed by an unknown key.");
  }

  #fetchUnlessPaused(): Promise<void> | undefined {
    if (this.clock.now() >= this.#pausedUntil) {
      this.#fetching ??= this.#fetch().finally(() => (this.#fetching = undefined));
    }
    return this.#fetching;
  }

  async #fetch(): Promise<void> {
    try {
      const { keys } = await ask(this.send, this.url);
      if (!Array.isArray(keys)) throw new Unavailable(`${this.url} gave no key set.`);
      this.#keys = new Map(await Promise.all(keys.filter(isSigningKey).map(readKey)));
      [this.#fetchedAt, this.#failure] = [this.clock.now(), undefined];
    } catch (cause) {
      const broken = new Unavailable(`${this.url} gave a key that is not valid.`, { cause });
      this.#failure = cause instanceof Unavailable ? cause : broken;
      this.#pause();
    }
  }

  #pause(): void {
    this.#pausedUntil = this.clock.now() + PAUSE_SECONDS;
  }
}

function isSigningKey(jwk: unknown): jwk is Fields & { kid: string } {
  return isFields(jwk) && jwk.kty === "RSA" && isText(jwk.kid) && (jwk.use ?? "sig") === "sig";
}

async function readKey({ kid, n, e }: Fields & { kid: string }): Promise<[string, CryptoKey]> {
  return [kid, await importJWK({ kty: "RSA", n: n as string, e: e as string }, "RS256")];
}
