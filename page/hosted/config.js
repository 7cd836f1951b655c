// What the function that served the page tells it to do. saltgate_auth/page/documents.py writes it.

/** @typedef {{ url: string, app: AppInfo, uiLocales?: string }} ForApp */

/** @typedef {ForApp & { mode: "account" }} Account */

/** @typedef {"consent_required" | "login_required" | "interaction_required" | "temporarily_unavailable"} Refusal */

/**
 * @typedef {object} Asking
 * @property {string} clientName
 * @property {boolean} unlisted it chose its name itself
 * @property {boolean} local it returns to the user's own machine
 * @property {boolean} [firstParty]
 * @property {string} [clientHost]
 * @property {string} [returnsTo]
 * @property {string} [resource]
 * @property {{ scope: string, text?: string }[]} scopes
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
 * @property {string} [provider] to go straight to
 * @property {Record<Refusal, string>} refusals
 * @property {string} cancel
 * @property {Asking} [consent] set for someone else's client
 * @property {string} [postTo] set for form_post
 */

/**
 * @typedef {object} Logout
 * @property {"endSession"} mode
 * @property {boolean} confirm
 * @property {string} [userId] whom the app says that it is logging out
 * @property {string} [clientId] that app
 * @property {string} [redirectTo]
 * @property {string} [detail] why there is no redirect
 */

/** @typedef {Partial<ForApp> & { url: string, detail?: string }} ForNoApp */
/** @typedef {ForNoApp & { mode: "whichApp", apps: Record<string, string> }} WhichApp */
/** @typedef {ForNoApp & { mode: "postBack", location: string, postTo: string }} PostBack */

/** @typedef {ForNoApp & { mode: "error", problem: string, message: string }} Failure */

/** @typedef {{ mode: "device", userCode: string, asking: Asking }} DeviceQuestion */
/** @typedef {{ problem?: string, typed?: string, retryAfter?: number }} Mistyped */
/** @typedef {ForNoApp & Mistyped & { mode: "device", asking?: undefined }} DeviceCode */

/** @typedef {Account | (ForApp & (Authorization | Logout | DeviceQuestion)) | DeviceCode | WhichApp | PostBack | Failure} Config */

/** Where a built file is: the names hold hashes, so the HTML lists them. */
export const locate = (/** @type {string} */ file) =>
  new URL(
    document.body.dataset.files?.split(" ").find((it) => it.replace(/\.\w+/, "") === file) ?? file,
    import.meta.url,
  ).href;

export function readConfig() {
  /** @type {unknown} */
  const parsed = JSON.parse(document.body.dataset.config ?? "");
  const config = /** @type {Config} */ (parsed);
  if (config.app) {
    // The service leaves out what is empty.
    config.app = { ...{ fields: [], signUpFields: [], providers: [] }, ...config.app };
    config.app.fields = config.app.fields.map((it) => ({ ...{ labels: {}, choices: [] }, ...it }));
  }
  return config;
}
