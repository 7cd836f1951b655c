import { BadRequest, SaltgateError, Throttled, WeakPassword } from "../client/saltgate.js";
import { say } from "./language.js";
import { language } from "./live.js";

/** @typedef {Record<string, Phrase | undefined>} Phrasing */

/** @type {Phrasing} */
const BY_ERROR = {
  AccountDisabled: "disabled",
  AccountExists: "accountExists",
  BadRequest: "badRequest",
  CodeNotSent: "codeNotSent",
  NotAllowed: "notAllowed",
  NotLoaded: "notLoaded",
  NotLoggedIn: "sessionOver",
  NotPossible: "notPossible",
  PasskeyCancelled: "passkeyCancelled",
  PasswordTooLong: "long",
  StorageError: "storage",
  Unavailable: "unavailable",
  UnsupportedBrowser: "oldBrowser",
  WrongCode: "wrongCode",
  WrongConfirmation: "wrongCode",
  WrongCredentials: "wrongPassword",
};

/** @type {Phrasing} by an error's `reason`, which says more than its class */
const BY_REASON = {
  attempt: "loginOver",
  confirm: "confirmFirst",
  duplicate: "passkeyTwice",
  hasPassword: "notPossible",
  hash: "hashTimedOut",
  imported: "maybeImported",
  invited: "notInvited",
  lastDevice: "lastDevice",
  lastWayIn: "lastWayInRefused",
  missingFields: "askedAnew",
  notAsked: "notAsked",
  otherAccount: "otherAccount",
  profile: "profileRefused",
  provider: "providerExpired",
  replyLost: "replyLost",
  terms: "askedAnew",
};

const WEAK = /** @type {const} */ ({
  short: "short",
  common: "common",
  name: "holdsName",
  breached: "breached",
});

/** @type {Phrasing} */
export const WITH_PASSKEY = { WrongCredentials: "wrongPasskey", BadRequest: "badPasskey" };

/** @param {Phrase} [notice] */
export function isWarning(notice) {
  return [
    "loggedOutHere",
    "loggedOutHereOnly",
    "otherAccountWanted",
    "loggedOutNotApps",
    "invitationOver",
    "notChanged",
    "loginOver",
    "linkDamaged",
    "linkTaken",
    "linkTooLate",
    "probablyDeleted",
    "termsAgain",
  ].includes(notice ?? "");
}

/**
 * Says what went wrong in the reader's language. The server's own sentences are for developers.
 * @param {unknown} error
 * @param {Phrasing} [phrasing] better phrases for this place, by the error's reason or name
 */
export function explain(error, phrasing = {}) {
  if (error instanceof WeakPassword) {
    return error.reason === "other" ? new Text(error.message) : say(WEAK[error.reason]);
  }
  if (error instanceof Throttled)
    return say(phrasing.Throttled ?? "throttled", { when: wait(error.retryAfter) });
  const reason = (error instanceof SaltgateError ? error.reason : undefined) ?? "";
  // The app's hook wrote this one for the user.
  if (reason === "refused") return new Text(/** @type {Error} */ (error).message);
  if (kindOf(error).startsWith("field:")) return say("badField");
  const phrase =
    phrasing[reason] ?? BY_REASON[reason] ?? phrasing[kindOf(error)] ?? BY_ERROR[kindOf(error)];
  if (phrase) return say(phrase);
  console.error(error);
  return say("unexpected");
}

/** @param {unknown} error */
export function kindOf(error) {
  if (!(error instanceof Error)) return "";
  if (error instanceof BadRequest && /^(profile|missingFields)$/.test(error.reason ?? "")) {
    return typeof error.data.field === "string" ? `field:${error.data.field}` : "Profile";
  }
  // All else that these forms send is judged by the server, whose refusals have an rc.
  const tooLong = error instanceof BadRequest && !(error instanceof WeakPassword) && !error.rc;
  return tooLong ? "PasswordTooLong" : error.name;
}

/** @param {number} seconds */
function wait(seconds) {
  return () => {
    const words = new Intl.RelativeTimeFormat(language());
    if (seconds < 120) return words.format(seconds, "second");
    if (seconds < 7200) return words.format(Math.ceil(seconds / 60), "minute");
    return words.format(Math.ceil(seconds / 3600), "hour");
  };
}
