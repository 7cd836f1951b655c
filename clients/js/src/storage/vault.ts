import type { Cost } from "../cost.js";
import { DeviceKey } from "../device-key.js";
import { StorageError } from "../errors.js";
import { isFields } from "../fields.js";
import type { Salt } from "../results.js";
import { announce } from "./changes.js";
import type { ClientStorage } from "./storage.js";

const FORMAT = 1;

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
}

/** One app's part of a storage. Nothing is cached here, because other tabs change it. */
export class Vault {
  constructor(
    private readonly storage: ClientStorage,
    readonly scope: string,
  ) {}

  async deviceKey(): Promise<DeviceKey> {
    return DeviceKey.from(await this.storage.deviceKey(this.scope));
  }

  async read(): Promise<State> {
    const text = await this.storage.read(this.scope);
    return text === undefined ? { format: FORMAT, salts: [], signedTime: [] } : parse(text);
  }

  /** Changes the state under the lock. What `change` did is kept even if it then throws. */
  edit<T>(change: (state: State) => T | Promise<T>): Promise<T> {
    return this.storage.withLock(this.scope, async () => {
      const state = await this.read();
      const [before, sessionBefore] = [JSON.stringify(state), state.grant?.sessionId];
      try {
        return await change(state);
      } finally {
        const after = JSON.stringify(state);
        if (after !== before) await this.storage.write(this.scope, after);
        if (state.grant?.sessionId !== sessionBefore) announce(this.scope);
      }
    });
  }
}

function parse(text: string): State {
  let state: unknown;
  try {
    state = JSON.parse(text);
  } catch {
    // The parser's own message quotes the text, which may hold a token.
    throw new StorageError("The stored login is damaged.");
  }
  if (!isFields(state) || state.format !== FORMAT || !Array.isArray(state.salts)) {
    throw new StorageError("The stored login is in a format that this version cannot read.");
  }
  const stored = state as Partial<State> & Pick<State, "format" | "salts">;
  // Version 0.1 kept no such list. Any account that it has a salt for may have logged in.
  const signedTime =
    stored.signedTime ?? stored.salts.filter(({ salt }) => salt.cost).map(({ subject }) => subject);
  return { ...stored, signedTime };
}
