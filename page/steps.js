// Every step of the page, and its view. Views reach each other only by `page.go(step)`.
import { loaded } from "./on-demand.js";
import account from "./views/account.js";
import addPasskey from "./views/add-passkey.js";
import factor from "./views/factor.js";
import logIn from "./views/log-in.js";
import logOut from "./views/log-out.js";
import newCodes from "./views/new-codes.js";
import offerContact from "./views/offer-contact.js";
import recoveryCodes from "./views/recovery-codes.js";
import required from "./views/required.js";
import review from "./views/review.js";
import welcome from "./views/welcome.js";

export const STEPS = {
  logIn,
  register: onDemand(() => import("./views/register.js")),
  reset: onDemand(() => import("./views/reset.js")),
  invited: onDemand(() => import("./views/invited.js")),
  name: onDemand(() => import("./views/forgotten-name.js")),
  switchAccount: onDemand(() => import("./views/switch-account.js")),
  code: onDemand(() => import("./views/code.js")),
  toProvider: onDemand(() => import("./views/to-provider.js")),
  arrival: onDemand(() => import("./views/arrival.js")),
  // A login that pauses: these have the service's names.
  factor,
  contact: onDemand(() => import("./views/contact.js")),
  link: onDemand(() => import("./views/link.js")),
  whichAccount: onDemand(() => import("./views/which-account.js")),
  signUp: onDemand(() => import("./views/sign-up.js")),
  // After a login.
  welcome,
  required,
  offerContact,
  newPassword: onDemand(() => import("./views/new-password.js")),
  terms: onDemand(() => import("./views/terms.js")),
  account,
  review,
  addPasskey,
  addLink: onDemand(() => import("./views/add-link.js")),
  totp: onDemand(() => import("./views/totp.js")),
  recoveryCodes,
  newCodes,
  logOut,
};

/** Steps with an address of their own, so that an app can link to them and Back works. */
export const LINKED = /** @type {const} */ (["register", "reset", "invited", "name"]);

/**
 * @template {unknown[]} Given
 * @param {() => Promise<{ default: (...given: Given) => unknown }>} load
 * @returns {(...given: Given) => Promise<unknown>}
 */
function onDemand(load) {
  return async (...given) => (await loaded(load())).default(...given);
}
