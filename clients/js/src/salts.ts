import { sha256 } from "./bytes.js";
import type { Connection } from "./connection.js";
import { NewDevice, WrongCredentials, WrongScheme } from "./errors.js";
import type { Fields } from "./fields.js";
import type { Salt } from "./results.js";
import type { Scheme } from "./schemes/scheme.js";
import type { Vault } from "./storage/vault.js";

const MOST_CACHED = 20;
const PREFETCH_SECONDS = 120;

/**
 * What storage knows an account by. Only the server folds names exactly; getting it nearly right
 * here costs one more request for an odd spelling.
 */
export function subjectOf(kind: string, account: unknown): Promise<string> {
  return sha256(`${kind} ${String(account).normalize("NFKC").trim().toLowerCase()}`);
}

/** Fetches salts, and caches them. */
export class Salts {
  #prefetched: { account: string; until: number; reply?: Promise<Fields> } | undefined;
  /** The account of the last look-up, if that came with a key to migrate to. */
  lastOffered: string | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly vault: Vault,
    private readonly scheme: Scheme,
  ) {}

  /** Asks ahead of a login. The reply stays in memory: the name may yet prove to be mistyped. */
  async prefetch(account: string): Promise<void> {
    const now = this.connection.clock.localNow();
    if (this.#prefetched?.account === account && now < this.#prefetched.until) return;
    const reply = this.connection.sendFor(account, "getSalt", {});
    this.#prefetched = { account, until: now + PREFETCH_SECONDS, reply };
    await reply;
  }

  dropPrefetched(): void {
    this.#prefetched = undefined;
  }

  async fetch(account: string, ticket?: string): Promise<Salt> {
    void this.#takePrefetched(account);
    return (await this.lookUp(account, ticket)).salt;
  }

  /** The salt, with the key to migrate to if the server offers one. Uses a prefetched reply. */
  async lookUp(account: string, ticket?: string): Promise<{ salt: Salt; migrationKey: unknown }> {
    const ask = () => this.connection.sendFor(account, "getSalt", { ticket });
    const early = this.#takePrefetched(account)?.catch((error: unknown) => {
      // Asking again would count against the address a second time.
      if (error instanceof NewDevice && !ticket) throw error;
      return ask();
    });
    const data = await (early ?? ask()).catch(async (error: unknown) => {
      if (error instanceof WrongCredentials) {
        // No other scheme admits that an account is missing.
        this.#expect("hmac-time");
        await this.keep(account, undefined);
      }
      throw error;
    });
    this.#expect(data.scheme);
    const salt = this.scheme.readSalt(data);
    await this.keep(account, salt);
    this.lastOffered = data.migrationKey ? account : undefined;
    return { salt, migrationKey: data.migrationKey };
  }

  async cached(account: string): Promise<Salt | undefined> {
    const subject = await subjectOf(this.scheme.name, account);
    return (await this.vault.read()).salts.find((entry) => entry.subject === subject)?.salt;
  }

  async keep(account: string, salt: Salt | undefined): Promise<void> {
    void this.#takePrefetched(account);
    const subject = await subjectOf(this.scheme.name, account);
    await this.vault.edit((state) => {
      const others = state.salts.filter((entry) => entry.subject !== subject);
      state.salts = (salt ? [...others, { subject, salt }] : others).slice(-MOST_CACHED);
    });
  }

  #takePrefetched(account: string): Promise<Fields> | undefined {
    if (!this.#prefetched || this.#prefetched.account !== account) return undefined;
    const { until, reply } = this.#prefetched;
    this.#prefetched = { account, until };
    return this.connection.clock.localNow() < until ? reply : undefined;
  }

  #expect(named: unknown): void {
    if (named === this.scheme.name) return;
    throw new WrongScheme(
      `This client was told ${this.scheme.name}, but the server answers with another scheme. ` +
        "A client never changes scheme on the server's word: check the app's `scheme` option.",
    );
  }
}
