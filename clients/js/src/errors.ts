// Each class spells out its name, because minifiers rename classes.
import type { ProfileValues } from "./flows/profile.js";
import type { ProviderPurpose } from "./flows/providers.js";
import type { Removal } from "./results.js";

interface Details {
  rc?: number;
  cause?: unknown;
  reason?: string;
  data?: Record<string, unknown>;
}

/** The root of every error that the client throws. `rc` is the server's code, if it gave one. */
export class SaltgateError extends Error {
  override name = "SaltgateError";
  readonly rc: number | undefined;
  /** A word that sets this case apart from others of its class, if there is one. */
  readonly reason: string | undefined;
  readonly #data: Record<string, unknown>;

  constructor(message: string, options: Details = {}) {
    super(message, options);
    this.rc = options.rc;
    this.reason = options.reason;
    this.#data = options.data ?? {};
  }

  /** The refusal's own fields, such as `field`. They may be private, so no log prints them. */
  get data(): Record<string, unknown> {
    return this.#data;
  }
}

/** The account name is taken. */
export class AccountExists extends SaltgateError {
  override name = "AccountExists";
}

/** The account or the password is wrong. For the `reason` "imported", show the message. */
export class WrongCredentials extends SaltgateError {
  override name = "WrongCredentials";
}

/** Too many attempts: wait `retryAfter` seconds. */
export class Throttled extends SaltgateError {
  override name = "Throttled";
  readonly retryAfter: number;

  constructor(message: string, options: Details & { retryAfter: number }) {
    super(message, options);
    this.retryAfter = options.retryAfter;
  }
}

/** A way through device lock. */
export type LockMethod = "code" | "totp" | "passkey" | "recoveryCode";

/** Device lock is on and this device is not trusted: try again with one of `methods`. */
export class NewDevice extends SaltgateError {
  override name = "NewDevice";
  /** Whether the server took a request to send a code just now. */
  readonly codeSent: boolean;
  readonly methods: LockMethod[];

  constructor(
    message: string,
    options: Details & { codeSent?: boolean; methods?: LockMethod[] } = {},
  ) {
    super(message, options);
    this.methods = options.methods ?? ["code", "recoveryCode"];
    this.codeSent = options.codeSent ?? false;
  }
}

/** The login needs more: give `continueLogin` what `step` asks for. */
export class LoginPaused extends SaltgateError {
  override name = "LoginPaused";
  declare readonly step: "factor" | "contact" | "link" | "account" | "signUp";
  /** For "factor": what passes device lock. */
  declare readonly methods: LockMethod[];
  /** For "contact": the address that the provider gave, and whether none will do. */
  declare readonly suggested: string | null;
  declare readonly canSkip: boolean;
  /** For "link": the address of the account to log in to. */
  declare readonly contact: string | null;
  /** For "account": those to choose from. */
  declare readonly accounts: { userId: string; account: string }[];
  /** For "signUp": what is missing, and the values that the provider gave. */
  declare readonly fields: string[];
  declare readonly termsVersion: string | null;
  declare readonly profile: ProfileValues;
}

/** The browser came back from a provider with no result. Nothing has changed. */
export class ProviderFailed extends SaltgateError {
  override name = "ProviderFailed";
  declare readonly reason: "cancelled" | "expired" | "unavailable" | "failed";

  /** `provider` and `purpose` are those of `startProvider`, if this device called it. */
  constructor(
    reason: ProviderFailed["reason"],
    readonly provider?: string,
    readonly purpose?: ProviderPurpose,
  ) {
    super(`The login at the provider did not finish (${reason}): start again.`, { reason });
  }
}

/** There is no session, or it is over. */
export class NotLoggedIn extends SaltgateError {
  override name = "NotLoggedIn";
}

/** The code is wrong, expired or used. */
export class WrongCode extends SaltgateError {
  override name = "WrongCode";
}

/**
 * Not possible in the account's present state. The `reason` is "login" if a new login would help,
 * "duplicate" for a passkey that is there already, "lastWayIn" or "lastDevice".
 */
export class NotPossible extends SaltgateError {
  override name = "NotPossible";
  /** For "lastWayIn": what the change would have taken away. */
  readonly removes: Removal[];

  constructor(message: string, options: Details & { removes?: Removal[] } = {}) {
    super(message, options);
    this.removes = options.removes ?? [];
  }
}

/** `Management` knows no user with that id. */
export class NotFound extends SaltgateError {
  override name = "NotFound";
}

/** The app's settings rule this out; the message says which. */
export class NotAllowed extends SaltgateError {
  override name = "NotAllowed";
}

/** The passkey dialog was closed, timed out or was aborted. */
export class PasskeyCancelled extends SaltgateError {
  override name = "PasskeyCancelled";
}

/** The browser lacks a feature that the client needs: ask the user to update it. */
export class UnsupportedBrowser extends SaltgateError {
  override name = "UnsupportedBrowser";
}

/** An operator disabled the account. */
export class AccountDisabled extends SaltgateError {
  override name = "AccountDisabled";
}

/** An argument is not acceptable; the message names it. */
export class BadRequest extends SaltgateError {
  override name = "BadRequest";
}

/** The password policy refuses a newly chosen password. */
export class WeakPassword extends BadRequest {
  override name = "WeakPassword";
  /** "other" is for the rules that an app adds. */
  declare readonly reason: "short" | "common" | "name" | "breached" | "other";

  constructor(message: string, reason: WeakPassword["reason"] = "other") {
    super(message, { reason });
  }
}

/** An outage that outlasted the retries. A change may or may not have happened. */
export class Unavailable extends SaltgateError {
  override name = "Unavailable";
}

/** The server could not send the message. */
export class CodeNotSent extends SaltgateError {
  override name = "CodeNotSent";
}

/** The server broke the protocol, or asked for something unsafe. */
export class ProtocolError extends SaltgateError {
  override name = "ProtocolError";
}

/** The server names another scheme than the one that the client was told. */
export class WrongScheme extends ProtocolError {
  override name = "WrongScheme";
}

/** The client's own storage cannot be used. Nothing in it was overwritten. */
export class StorageError extends SaltgateError {
  override name = "StorageError";
}
