import type { Cost } from "../cost.js";
import { DeviceKey } from "../device-key.js";
import { isFields, isText, listOf } from "../fields.js";
import type { ProviderPurpose } from "../flows/providers.js";
import type { Salt } from "../results.js";
import { announce } from "./changes.js";
import { Unreadable, type ClientStorage } from "./storage.js";

const FORMAT = 1;
const MOST_PLACES = 20;

/** A session's tokens. */
export interface SessionTokens {
  userId: string;
  sessionId: string;
  token: string;
  refreshToken: string;
  expiresAt: number;
  /** Its times are by the device's own clock. */
  jwt?: { value: string; renewAt: number; expiresAt: number };
}

export interface Ticket {
  subject: string;
  code: string;
  value: string;
  cost?: Cost;
}

/** Unfinished business. Each lasts `until` a time by the device's own clock. */
export interface Waiting {
  /** A paused login. */
  login?: { attempt: string; until: number };
  /** The digest of the address that a login code was last asked for. */
  asked?: { subject: string; until: number };
  /** What the browser has gone to a provider for. */
  trip?: { provider: string; purpose: ProviderPurpose; until: number };
  /** `from` is the digest of what was traded for it. */
  confirmed?: { confirmation: string; from: string; until: number };
}

/** All that a client stores beside its device key. Accounts and codes appear only as digests. */
export interface State {
  format: typeof FORMAT;
  /** Oldest first. */
  salts: { subject: string; salt: Salt }[];
  /** The accounts that have used signed-time here. None is ever dropped: see migration.ts. */
  signedTime: string[];
  grant?: SessionTokens;
  ticket?: Ticket;
  /** Apart from `ticket`, because a reset can need one of each purpose. */
  deviceTicket?: Ticket;
  waiting?: Waiting;
}

/**
 * One app's part of a storage. Nothing is cached here, because other tabs change it.
 * What cannot be read may be readable tomorrow, so it stays, and a new device begins beside it.
 */
export class Vault {
  /** Only ever rises, so that no write lands on what a read has passed over. */
  #place = 1;

  constructor(
    private readonly storage: ClientStorage,
    readonly scope: string,
  ) {}

  async deviceKey(): Promise<DeviceKey> {
    return DeviceKey.from(await this.storage.deviceKey((await this.#open()).scope));
  }

  async read(): Promise<State> {
    return (await this.#open()).state;
  }

  async #open(place = this.#place): Promise<{ scope: string; state: State }> {
    const scope = place === 1 ? this.scope : `${this.scope} #${String(place)}`;
    try {
      const text = await this.storage.read(scope);
      const empty: State = { format: FORMAT, salts: [], signedTime: [] };
      return { scope, state: text === undefined ? empty : parse(text) };
    } catch (error) {
      if (!(error instanceof Unreadable) || place === MOST_PLACES) throw error;
      this.#place = Math.max(this.#place, place + 1);
      return this.#open();
    }
  }

  /** Changes the state under the lock. What `change` did is kept even if it then throws. */
  edit<T>(change: (state: State) => T | Promise<T>): Promise<T> {
    return this.storage.withLock(this.scope, async () => {
      const { scope, state } = await this.#open();
      const [before, sessionBefore] = [JSON.stringify(state), state.grant?.sessionId];
      try {
        return await change(state);
      } finally {
        const after = JSON.stringify(state);
        if (after !== before) await this.storage.write(scope, after);
        if (state.grant?.sessionId !== sessionBefore) announce(this.scope);
      }
    });
  }
}

function isWellFormed({ salts, signedTime = [], grant }: Record<string, unknown>): boolean {
  return (
    listOf(isFields)(salts) &&
    salts.every(({ salt }) => isFields(salt)) &&
    listOf(isText)(signedTime) &&
    (grant === undefined || (isFields(grant) && isText(grant.token)))
  );
}

function parse(text: string): State {
  let state: unknown;
  try {
    state = JSON.parse(text);
  } catch {
    // The parser's own message quotes the text, which may hold a token.
    throw new Unreadable("The stored login is damaged.");
  }
  if (!isFields(state) || state.format !== FORMAT || !isWellFormed(state)) {
    throw new Unreadable("The stored login is in a format that this version cannot read.");
  }
  const stored = state as Partial<State> & Pick<State, "format" | "salts">;
  // Version 0.1 kept no such list. Any account that it has a salt for may have logged in.
  const signedTime =
    stored.signedTime ?? stored.salts.filter(({ salt }) => salt.cost).map(({ subject }) => subject);
  return { ...stored, signedTime };
}
