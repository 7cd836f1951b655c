import { sha256 } from "./bytes.js";
import type { Connection } from "./connection.js";
import { readCost } from "./cost.js";
import { CodeNotSent, NewDevice, Throttled, Unavailable, WrongCode } from "./errors.js";
import type { LockMethod } from "./errors.js";
import { isFields, isToken, pick } from "./fields.js";
import type { Retries } from "./retries.js";
import { subjectOf } from "./salts.js";
import type { Ticket, Vault } from "./storage/vault.js";
import type { Tokens } from "./tokens.js";

export type TicketPurpose = "device" | "reset";
export type CodePurpose = TicketPurpose | "contact" | "register" | "name" | "login" | "confirm";

export interface CodeOptions {
  /** A sent code, a recovery code, or with `method` an authenticator app's. */
  code?: string;
  method?: "totp";
}

const SLOTS = { reset: "ticket", device: "deviceTicket" } as const;
const WAYS: Record<LockMethod, string> = {
  recoveryCode: "a recovery code",
  totp: 'an authenticator app\'s code (method "totp")',
  passkey: "a passkey",
  code: "a code sent to the account's contact",
};

/** Asks for codes, trades one for a ticket, and holds the ticket until it is used. */
export class Codes {
  /** Where the last "contact" code went. It is never stored. */
  pendingContact: string | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly vault: Vault,
    private readonly tokens: Tokens,
    private readonly retries: Retries,
  ) {}

  send(purpose: CodePurpose, to: string): Promise<void> {
    if (purpose === "contact") this.pendingContact = to;
    const { connection, tokens } = this;
    return this.ask(() => {
      if (purpose === "confirm") return tokens.send("sendCode", { purpose });
      if (purpose === "contact") return tokens.send("sendCode", { purpose, contact: to });
      if (purpose !== "name") return connection.sendFor(to, "sendCode", { purpose });
      return connection.send("sendCode", { purpose, contact: to, bundleId: connection.app });
    });
  }

  ask(request: () => Promise<unknown>): Promise<void> {
    return this.retries.repeat(async (unsure) => {
      try {
        await request();
      } catch (error) {
        if (!(unsure && error instanceof Throttled)) throw error;
        const { rc, reason, retryAfter } = error;
        const advice = `If none arrives, ask again in ${String(retryAfter)} s.`;
        throw new Throttled(`A code may have been sent. ${advice}`, { rc, reason, retryAfter });
      }
    });
  }

  /** Has a code sent for a login that the lock refused, and words the error to throw. */
  async askForDevice(account: string, { rc, methods }: NewDevice): Promise<NewDevice> {
    const ways = methods.map((method) => WAYS[method]).join(", or ");
    const advice = `Device lock is on and this device is new. Log in with ${ways}.`;
    if (!methods.includes("code")) return new NewDevice(advice, { rc, methods });
    try {
      await this.send("device", account);
    } catch (error) {
      if (!(
        error instanceof Throttled ||
        error instanceof CodeNotSent ||
        error instanceof Unavailable
      )) {
        throw error;
      }
      const failure = `Asking for a new code gave: ${error.message}`;
      return new NewDevice(`${advice} ${failure}`, { rc, methods });
    }
    return new NewDevice(advice, { rc, methods, codeSent: true });
  }

  async trade(
    account: string,
    purpose: TicketPurpose,
    { code, method }: CodeOptions,
  ): Promise<Ticket> {
    const data = await this.retries.repeat(async (unsure) => {
      try {
        return await this.connection.sendFor(account, "verifyCode", { purpose, code, method });
      } catch (error) {
        if (!(unsure && error instanceof WrongCode)) throw error;
        const cause = "The code is wrong, or a request whose reply was lost used it up";
        throw new WrongCode(`${cause}: try another code.`, { rc: error.rc });
      }
    });
    const { ticket: value } = pick(data, { ticket: isToken });
    const subject = await subjectOf(purpose, account);
    const ticket: Ticket = { subject, code: await digestOf(code), value };
    // A locked account tells a new device its cost here and nowhere else.
    if (isFields(data.kdf)) ticket.cost = readCost(data.kdf);
    await this.vault.edit((state) => {
      state[SLOTS[purpose]] = ticket;
    });
    return ticket;
  }

  /** The ticket for this code, traded for only once. With no code, the ticket held, if any. */
  async ticket(
    account: string,
    purpose: TicketPurpose,
    { code, method }: CodeOptions,
  ): Promise<Ticket | undefined> {
    const [state, subject] = await Promise.all([this.vault.read(), subjectOf(purpose, account)]);
    // Version 0.1 kept both purposes in `ticket`.
    const held = [state.deviceTicket, state.ticket].find((it) => it?.subject === subject);
    if (code === undefined || held?.code === (await digestOf(code))) return held;
    return this.trade(account, purpose, { code, method });
  }

  /** Whether this very code has been traded already. */
  async holds(account: string, purpose: TicketPurpose, code?: string): Promise<boolean> {
    if (code === undefined) return false;
    return (await this.ticket(account, purpose, {}))?.code === (await digestOf(code));
  }

  async dropAll(account: string): Promise<void> {
    for (const purpose of ["reset", "device"] as const) {
      const held = await this.ticket(account, purpose, {});
      if (held) await this.drop(held.value);
    }
  }

  drop(ticket: string): Promise<void> {
    return this.vault.edit((state) => {
      if (state.ticket?.value === ticket) delete state.ticket;
      if (state.deviceTicket?.value === ticket) delete state.deviceTicket;
    });
  }
}

/** Like the server, takes a code that is typed again in another width, case or spacing as the same. */
function digestOf(code: unknown): Promise<string> {
  const folded = String(code).normalize("NFKC").toUpperCase();
  return sha256(folded.replace(/[^\p{L}\p{N}]/gu, ""));
}
