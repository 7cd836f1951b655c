import { systemClock, type Clock } from "./clock.js";
import { COST_LIMITS, DEFAULT_COST, isSafe, type Cost } from "./cost.js";
import { BadRequest } from "./errors.js";
import { PasswordPolicy } from "./policy.js";
import { hmacTime } from "./schemes/hmac-time.js";
import type { SchemeName } from "./schemes/scheme.js";
import { signedTime } from "./schemes/signed-time.js";
import { BrowserStorage } from "./storage/browser.js";
import { MemoryStorage, type ClientStorage } from "./storage/storage.js";

export interface ClientOptions {
  /** The app's scheme. The default is "signed-time". */
  scheme?: SchemeName;
  /** The default is a `BrowserStorage` in a browser, and a new `MemoryStorage` in Node. */
  storage?: ClientStorage;
  /** What the lists of sessions and devices call this device. */
  deviceName?: string;
  /** Argon2id's cost for passwords set here. */
  cost?: Partial<Cost>;
  passwordPolicy?: PasswordPolicy;
  /** The language of the user's messages, such as "zh". A browser sends its own if none is set. */
  language?: string;
  /** Asks for a JWT with each login, and makes `authFetch` send JWTs. */
  jwt?: boolean;
  /** Lets an imported account's first login show the service its password, encrypted. */
  migrate?: boolean;
  /** Sends every request, in place of the global `fetch`. */
  fetch?: typeof fetch;
  clock?: Clock;
}

/** Checks the options and fills in their defaults. */
export function withDefaults(app: string | undefined, options: ClientOptions) {
  if (!("subtle" in crypto)) {
    throw new BadRequest("Browsers offer cryptography only to pages on https or localhost.");
  }
  const { memoryKib = DEFAULT_COST.memoryKib, iterations = DEFAULT_COST.iterations } =
    options.cost ?? {};
  const cost = { memoryKib, iterations };
  if (!isSafe(cost)) throw new BadRequest(`Argon2id's cost must be ${COST_LIMITS}.`);
  if (!["boolean", "undefined"].includes(typeof options.migrate)) {
    // The text "false", from an environment variable, would otherwise let passwords leave.
    throw new BadRequest("The option migrate must be true or false.");
  }
  // Browsers refuse a `fetch` that is called as another object's method.
  const send: typeof fetch = (input, init) => (options.fetch ?? fetch)(input, init);
  return {
    ...appAndScheme(app, options.scheme),
    cost,
    storage: options.storage ?? defaultStorage(),
    policy: options.passwordPolicy ?? new PasswordPolicy(),
    fetch: send,
    clock: options.clock ?? systemClock,
  };
}

/** Reads `bundleId[:scheme]`, the way that the template's Apps parameter spells an app. */
function appAndScheme(app: string | undefined, option: string | undefined) {
  if (typeof (app ?? "") !== "string") {
    throw new BadRequest("The second argument is the app's bundleId; options come third.");
  }
  const [bundleId, suffix] = (app ?? "").split(":").map((part) => part.trim() || undefined);
  if (suffix && option && suffix !== option) {
    throw new BadRequest("The app and the scheme option name different schemes: give one.");
  }
  const name = suffix ?? option ?? signedTime.name;
  const scheme = [signedTime, hmacTime].find((known) => known.name === name);
  if (!scheme) throw new BadRequest("The scheme must be signed-time or hmac-time.");
  return { bundleId, scheme };
}

function defaultStorage(): ClientStorage {
  return "indexedDB" in globalThis ? new BrowserStorage() : new MemoryStorage();
}
