// With no password, a login confirms changes for five minutes, and a confirmation one change. The
// service decides. These notes only let a form ask first, before a passkey is made in vain.
import { timedNote } from "../ui/stored.js";

const SECONDS = 285;

/**
 * @param {Page} page
 * @param {"logged-in" | "confirmed"} what
 */
const note = ({ app }, what) => timedNote(`${what}-${app.bundleId}`, SECONDS);

/** @param {"logged-in" | "confirmed"} what */
const writer = (what) => (/** @type {Page} */ page, /** @type {boolean} */ holds) =>
  note(page, what).write(holds ? (page.user?.sessionId ?? "") : "");

export const noteLoggedIn = writer("logged-in");
export const noteConfirmed = writer("confirmed");

/** @param {Page} page */
export const isRecent = (page) =>
  [note(page, "logged-in").read(), note(page, "confirmed").read()].some(
    (sessionId) => sessionId === page.user?.sessionId,
  );
