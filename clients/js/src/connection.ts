import type { ServerClock } from "./clock.js";
import { Unavailable } from "./errors.js";
import { requireFeature } from "./features.js";
import { isTime, type Fields } from "./fields.js";
import { Rc, readReply, unwrap, type Reply } from "./replies.js";
import type { Prover } from "./schemes/scheme.js";
import type { Vault } from "./storage/vault.js";

const ROUTES_WITH_LANGUAGE = ["register", "login", "sendCode", "setContact"];
// Lambda keeps an idle function for about this long.
const AWAKE_SECONDS = 300;
// API Gateway itself gives up after 30 s.
export const TIMEOUT_MILLISECONDS = 30_000;

export interface Extras {
  token?: string;
  prover?: Pick<Prover, "prove">;
}

/** One signed request to the service, on the service's clock. */
export class Connection {
  language: string | undefined;
  #wokenAt = -Infinity;

  constructor(
    readonly url: string,
    readonly app: string | undefined,
    readonly clock: ServerClock,
    private readonly vault: Vault,
    readonly fetch: typeof globalThis.fetch,
  ) {}

  /** Calls a route, which may start with its method. Only a wrong clock is retried here. */
  async send(route: string, body: Fields = {}, extras: Extras = {}): Promise<Fields> {
    const reply = await this.#exchange(route, body, extras);
    return unwrap(reply.rc === Rc.wrongTime ? await this.#exchange(route, body, extras) : reply);
  }

  /** Calls a route that finds the account by its name. */
  sendFor(
    account: string,
    route: string,
    body: Fields,
    prover?: Extras["prover"],
  ): Promise<Fields> {
    return this.send(route, { account, bundleId: this.app, ...body }, { prover });
  }

  /** The app's public settings. The request is unsigned, so it needs no storage. */
  async describeApp(): Promise<Fields> {
    const query = this.app === undefined ? "" : `?bundleId=${encodeURIComponent(this.app)}`;
    return unwrap(await this.#request(`${this.url}/app${query}`, {}));
  }

  /** Has the login function's cold start pass while the user types or the device hashes. */
  wakeLogin(): void {
    if (this.clock.localNow() < this.#wokenAt + AWAKE_SECONDS) return;
    this.#wokenAt = this.clock.localNow();
    this.#request(`${this.url}/login`, {}).catch(() => undefined);
  }

  async #exchange(route: string, body: Fields, { token, prover }: Extras): Promise<Reply> {
    const [path = "", named] = route.split(" ").reverse();
    const [url, device] = [`${this.url}/${path}`, await this.vault.deviceKey()];
    const now = this.clock.now();
    const method = named ?? "POST";
    const headers = await device.headers(method, new URL(url), now, token);
    const init: RequestInit = { method, headers };
    if (method === "POST") {
      const proof = await prover?.prove({ url, now, deviceId: device.id, body });
      const language = ROUTES_WITH_LANGUAGE.includes(route) ? this.language : undefined;
      init.body = JSON.stringify({ language, ...body, ...proof });
      headers["Content-Type"] = "application/json";
    }
    const reply = await this.#request(url, init);
    if (isTime(reply.data.serverTime)) this.clock.correct(reply.data.serverTime);
    return reply;
  }

  async #request(url: string, init: RequestInit): Promise<Reply> {
    requireFeature(Reflect.get(AbortSignal, "timeout"), "AbortSignal.timeout");
    const signal = AbortSignal.timeout(TIMEOUT_MILLISECONDS);
    try {
      return await readReply(
        await this.fetch(url, { ...init, signal, redirect: "manual", credentials: "omit" }),
      );
    } catch (cause) {
      // A browser reports a CORS refusal just as it does a dead network.
      const hint = "document" in globalThis ? " Is this page's origin in CorsOrigins?" : "";
      throw new Unavailable(`No reply from ${this.url}.${hint}`, { cause });
    }
  }
}
