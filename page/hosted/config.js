// What the function that served the page tells it to do. saltgate_auth/page/documents.py writes it.

/** @typedef {{ url: string, app: AppInfo, uiLocales?: string }} ForApp */

/** @typedef {ForApp & { mode: "account" }} Account */

/**
 * @typedef {"login_required" | "interaction_required" | "access_denied"
 *   | "temporarily_unavailable"} Refusal
 */

/**
 * @typedef {object} Authorization
 * @property {"authorize"} mode
 * @property {string} request the query string for /approve
 * @property {string} clientName
 * @property {boolean} confirm whether a user who is logged in must first agree
 * @property {string[]} prompt
 * @property {number} [maxAge]
 * @property {string} [loginHint]
 * @property {Record<Refusal, string>} refusals
 */

/**
 * @typedef {object} Logout
 * @property {"endSession"} mode
 * @property {boolean} confirm
 * @property {string} [userId] whom the app says that it is logging out
 * @property {string} [redirectTo]
 */

/** @typedef {Partial<ForApp> & { mode: "error", problem: string, message: string }} Failure */

/** @typedef {Account | (ForApp & Authorization) | (ForApp & Logout) | Failure} Config */

/** Where a built file is: the names hold hashes, so the HTML lists them. */
export const locate = (/** @type {string} */ file) =>
  new URL(
    document.body.dataset.files?.split(" ").find((it) => it.replace(/\.\w+/, "") === file) ?? file,
    import.meta.url,
  ).href;

export function readConfig() {
  /** @type {unknown} */
  const config = JSON.parse(document.body.dataset.config ?? "");
  return /** @type {Config} */ (config);
}
