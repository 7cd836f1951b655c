import { toHex, utf8 } from "./bytes.js";
import { Unavailable, WeakPassword } from "./errors.js";
import { Password } from "./passwords.js";
import { secureUrl } from "./urls.js";

const PWNED_PASSWORDS = "https://api.pwnedpasswords.com/range/";
const BREACH_TIMEOUT_MILLISECONDS = 3000;

/** What the client tells a policy beside the password. */
export interface PasswordContext {
  /** The account's name and the app's, if the policy has `refuseNames`. */
  names?: string[];
  fetch?: typeof fetch;
}

/** Which passwords may be chosen. Override `check` to add rules. Logins are never checked. */
export class PasswordPolicy {
  readonly minLength: number;
  readonly refuseCommon: boolean;
  /** Refuses a password that contains the account's name or the app's. */
  readonly refuseNames: boolean;
  /** Refuses a password that the range API at `breachedUrl` knows. An outage there refuses none. */
  readonly refuseBreached: boolean;
  readonly breachedUrl: string;

  constructor({
    minLength = 8,
    refuseCommon = true,
    refuseNames = false,
    refuseBreached = false,
    breachedUrl = PWNED_PASSWORDS,
  } = {}) {
    this.minLength = minLength;
    this.refuseCommon = refuseCommon;
    this.refuseNames = refuseNames;
    this.refuseBreached = refuseBreached;
    this.breachedUrl = secureUrl(breachedUrl).href.replace(/\/?$/, "/");
  }

  /** Rejects with `WeakPassword` unless the password may be chosen. */
  async check(password: string, context: PasswordContext = {}): Promise<void> {
    const { text } = new Password(password);
    if (Array.from(text).length < this.minLength) {
      const advice = `Choose a password of at least ${String(this.minLength)} characters.`;
      throw new WeakPassword(advice, "short");
    }
    if (this.refuseCommon && (await isCommon(text))) {
      throw new WeakPassword("That is one of the commonest passwords: choose another.", "common");
    }
    if (this.refuseNames && context.names?.some((name) => containsName(text, name))) {
      throw new WeakPassword("Leave the account's name and the app's out of the password.", "name");
    }
    if (this.refuseBreached && (await isBreached(text, this.breachedUrl, context.fetch))) {
      throw new WeakPassword(
        "That password has been in a data breach: choose another.",
        "breached",
      );
    }
  }
}

async function isCommon(password: string): Promise<boolean> {
  const list = await import("./common-passwords.js").catch((cause: unknown) => {
    throw new Unavailable("The list of common passwords did not load.", { cause });
  });
  return list.isCommon(password);
}

const fold = (text: string) => text.normalize("NFKC").toLowerCase();
const squeeze = (text: string) => text.replace(/[^\p{L}\p{N}]/gu, "");

function containsName(password: string, name: string): boolean {
  // Of an address people use what is before the @, and of a phone number its end.
  const whole = fold(name.slice(0, 1024)).trim();
  const isPhone = /^\+\P{L}+$/u.test(whole);
  const core = isPhone ? squeeze(whole).slice(-7) : whole.replace(/(\+[^@]*)?@.*/, "");
  return [whole, core].some((part) => {
    const letters = squeeze(part);
    // A short name would turn up by chance, the more so across the spaces of a passphrase.
    if (letters.length >= 5) return squeeze(fold(password)).includes(letters);
    return utf8(letters).length >= 3 && fold(password).includes(part);
  });
}

/** Only the first five digits of the password's SHA-1 leave the device. */
async function isBreached(password: string, url: string, send = fetch): Promise<boolean> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-1", utf8(password)));
  const hex = toHex(digest).toUpperCase();
  try {
    const response = await send(url + hex.slice(0, 5), {
      credentials: "omit",
      referrerPolicy: "no-referrer",
      // A cached reply would leave the prefix on the disk.
      cache: "no-store",
      signal: AbortSignal.timeout(BREACH_TIMEOUT_MILLISECONDS),
    });
    // Rows with a count of 0 are padding.
    const row = new RegExp(`^${hex.slice(5)}:0*[1-9]`, "im");
    return response.ok && row.test(await response.text());
  } catch {
    return false;
  }
}
