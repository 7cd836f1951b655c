import { systemClock, type Clock } from "../clock.js";
import { BadRequest, NotAllowed, Unavailable } from "../errors.js";
import { isText, isTime, matching, pick } from "../fields.js";
import { gatewayError } from "../replies.js";
import { Retries } from "../retries.js";
import { baseUrl } from "../urls.js";
import { scopeList, type Scopes } from "./callers.js";
import { basic, exchange, readJson } from "./service.js";

export interface MachineTokenOptions {
  /** A client that has the grant client_credentials. */
  clientId: string;
  clientSecret: string;
  /** The API that the token is for. Without it, the scopes choose the API. */
  resource?: string;
  /** The default is all that the client may have there. */
  scopes?: Scopes;
  fetch?: typeof fetch;
  clock?: Clock;
}

interface Held {
  value: string;
  renewAt: number;
  expiresAt: number;
}

const MARGIN_SECONDS = 60;
/** In an outage, how long the old token is given before the service is asked again. */
const PAUSE_SECONDS = 10;

/** Fetches a machine's token (RFC 6749 section 4.4), and renews it in time. Make one and share it. */
export class MachineToken {
  readonly #clock: Clock;
  readonly #post: () => ReturnType<typeof readJson>;
  #held: Held | undefined;
  #renewing: Promise<Held> | undefined;

  constructor(url: string, options: MachineTokenOptions) {
    const { clientId, clientSecret, resource } = { ...options };
    if (!clientId || !clientSecret) throw new BadRequest("Give { clientId, clientSecret }.");
    const [target, scope] = [`${baseUrl(url)}/token`, scopeList(options.scopes).join(" ")];
    const form = {
      grant_type: "client_credentials",
      ...(resource && { resource }),
      ...(scope && { scope }),
    };
    const init = { method: "POST", headers: { Authorization: basic(clientId, clientSecret) } };
    this.#post = () =>
      exchange(
        options.fetch ?? fetch,
        target,
        { ...init, body: new URLSearchParams(form) },
        readJson,
      );
    this.#clock = options.clock ?? systemClock;
  }

  /**
   * A JWT with time left, to send as a Bearer token. `refused` is one that the API has just refused.
   * @throws `NotAllowed`, whose `reason` is OAuth's word for why, or `Unavailable`.
   */
  async get({ refused }: { refused?: string } = {}): Promise<string> {
    if (this.#held?.value === refused) this.#held = undefined;
    if (this.#held && this.#clock.now() < this.#held.renewAt) return this.#held.value;
    this.#renewing ??= this.#renew().finally(() => (this.#renewing = undefined));
    return (await this.#renewing).value;
  }

  async #renew(): Promise<Held> {
    const lasting = () =>
      this.#clock.now() < (this.#held?.expiresAt ?? 0) ? this.#held : undefined;
    try {
      const ask = () => this.#fetch();
      this.#held = await (lasting() ? ask() : new Retries(this.#clock).repeat(ask));
    } catch (error) {
      const old = lasting();
      if (!(old && error instanceof Unavailable)) throw error;
      this.#held = { ...old, renewAt: Math.min(this.#clock.now() + PAUSE_SECONDS, old.expiresAt) };
    }
    return this.#held;
  }

  async #fetch(): Promise<Held> {
    const askedAt = this.#clock.now();
    const { status, data } = await this.#post();
    if ([400, 401].includes(status) && isText(data.error)) {
      const why = `${data.error}: ${isText(data.error_description) ? data.error_description : ""}`;
      const message = `The service gives this client no token. ${why.replace(/\p{C}/gu, "?")}`;
      throw new NotAllowed(message, { reason: data.error });
    }
    if (status !== 200) throw gatewayError(status);
    const got = pick(data, { access_token: matching(/^[\w.-]{1,8192}$/), expires_in: isTime });
    const expiresAt = askedAt + got.expires_in;
    const renewAt = expiresAt - Math.min(MARGIN_SECONDS, got.expires_in / 2);
    return { value: got.access_token, renewAt, expiresAt };
  }
}
