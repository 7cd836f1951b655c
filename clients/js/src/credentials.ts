import type { Connection } from "./connection.js";
import { isBelow, stronger, type Cost } from "./cost.js";
import {
  BadRequest,
  NewDevice,
  SaltgateError,
  Throttled,
  Unavailable,
  WrongCredentials,
  WrongScheme,
} from "./errors.js";
import { isToken, isUserId, matching, pick, type Fields } from "./fields.js";
import type { Migration } from "./migration.js";
import type { Password } from "./passwords.js";
import { Rc } from "./replies.js";
import type { Salt } from "./results.js";
import { instead, type Retries } from "./retries.js";
import type { Salts } from "./salts.js";
import type { Credential, Prover, Scheme } from "./schemes/scheme.js";

/** Every request that proves or sets a password. */
export class Credentials {
  constructor(
    private readonly connection: Connection,
    private readonly salts: Salts,
    private readonly migration: Migration,
    private readonly retries: Retries,
    private readonly scheme: Scheme,
    private readonly cost: Cost,
  ) {}

  /** Sends a password proof, and a second one only if the first was made from stale facts. */
  async prove(
    account: string,
    password: Password,
    send: (prover: Prover) => Promise<Fields>,
    ticket?: string,
  ): Promise<Fields> {
    const salt =
      (await this.salts.cached(account)) ?? (await this.salts.lookUp(account, ticket)).salt;
    const data = await this.#proveWith(salt, account, password, send, ticket);
    await this.migration.ruleOut(account);
    return data;
  }

  async #proveWith(
    salt: Salt,
    account: string,
    password: Password,
    send: (prover: Prover) => Promise<Fields>,
    ticket?: string,
  ): Promise<Fields> {
    const prover = await this.scheme.prover(password, salt);
    try {
      return await send(prover);
    } catch (error) {
      if (!(error instanceof WrongCredentials)) return this.#blameScheme(account, error);
      const wrongTime = prover.dependedOnWrongTime(this.connection.clock.now());
      const fresh = await this.salts.fetch(account, ticket);
      if (same(fresh, salt) && !wrongTime) throw error;
      return send(await this.scheme.prover(password, fresh));
    }
  }

  login(
    account: string,
    password: Password,
    body: { deviceName?: string; ticket?: string; jwt?: boolean; attempt?: string },
  ): Promise<Fields> {
    const send = (prover: Prover) => this.connection.sendFor(account, "login", body, prover);
    return this.prove(account, password, send, body.ticket);
  }

  async rotationDue(account: string): Promise<boolean> {
    const cost = (await this.salts.cached(account))?.cost;
    return cost !== undefined && isBelow(cost, this.cost);
  }

  async register(account: string, password: Password, more: Fields): Promise<string> {
    const chosen = await this.scheme.credential(password, this.cost, false);
    const write = async () => {
      const data = await this.connection.sendFor(account, "register", {
        ...chosen.fields,
        ...more,
      });
      await this.salts.keep(account, chosen.salt);
      await this.migration.ruleOut(account);
      return pick(data, { userId: isUserId }).userId;
    };
    const landed = async () =>
      (await this.#hasNewSalt(account, chosen)) && this.#tryPassword(account, password);
    return this.retries
      .writeOnce(write, landed)
      .catch((error: unknown) => this.#blameScheme(account, error));
  }

  /**
   * Sets a new password through `send`, and gives the reply, or `true` if that was lost.
   * `old` is the salt before, if this device may know it. The cost is never below `least`.
   */
  async replace(
    account: string,
    password: Password,
    { old, least }: { old: Salt | undefined; least?: Cost },
    send: (fields: Fields) => Promise<Fields>,
  ): Promise<Fields | true> {
    const cost = stronger(stronger(this.cost, old?.cost), least);
    const chosen = await this.scheme.credential(password, cost, true);
    const write = async () => {
      const data = await send(chosen.fields);
      const { salt } = pick(data, { salt: matching(/^[0-9a-f]{32,40}$/) });
      await this.salts.keep(account, chosen.salt ?? (old && { ...old, value: salt }));
      return data;
    };
    // The salt comes first: when the password stays the same, it logs in either way.
    // A salt that this client drew at random needs no login to confirm it.
    const landed = async () =>
      (await this.#hasNewSalt(account, chosen, old)) &&
      Boolean(chosen.salt ?? (await this.#tryPassword(account, password)));
    const outcome = await this.retries.writeOnce<Fields | true>(write, landed);
    await this.migration.ruleOut(account);
    return outcome;
  }

  /** Whether the account that had this salt is no more. A missing one gets a decoy. */
  isGone(account: string, old: Salt): Promise<boolean> {
    return this.salts
      .fetch(account)
      .then((salt) => !same(salt, old), instead(true, WrongCredentials))
      .catch(instead(false, NewDevice));
  }

  #hasNewSalt(account: string, chosen: Credential, old?: Salt): Promise<boolean> {
    const isNew = (salt: Salt) => (chosen.salt ? same(salt, chosen.salt) : !same(salt, old));
    return this.salts.fetch(account).then(isNew, notConfirmed);
  }

  /** The user's id if the password logs in. The session made to find out is ended again. */
  async #tryPassword(account: string, password: Password): Promise<string | false> {
    const data = await this.login(account, password, {}).catch(notConfirmed);
    if (!data) return false;
    const { userId, token } = pick(data, { userId: isUserId, token: isToken });
    await this.connection.send("logout", {}, { token }).catch(instead(undefined, SaltgateError));
    return userId;
  }

  /** Rethrows. To the server, the other scheme's fields just look like missing ones. */
  async #blameScheme(account: string, error: unknown): Promise<never> {
    if (error instanceof BadRequest && error.rc === Rc.invalidField) {
      await this.salts.fetch(account).catch((second: unknown) => {
        if (second instanceof WrongScheme) throw second;
      });
    }
    throw error;
  }
}

function same(one: Salt, other: Salt | undefined): boolean {
  return (
    one.value === other?.value &&
    one.utcOffset === other.utcOffset &&
    one.cost?.memoryKib === other.cost?.memoryKib &&
    one.cost?.iterations === other.cost?.iterations
  );
}

function notConfirmed(error: unknown): false {
  if (!(error instanceof Throttled))
    return instead(false as const, WrongCredentials, NewDevice)(error);
  throw new Unavailable(
    "A reply was lost, and the change may or may not have happened: " +
      `try the new password in ${String(error.retryAfter)} s.`,
  );
}
