// A provider, or an e-mail's link, leads to the app's plain address. These notes lead on from there
// to where the user was, such as the middle of an OpenID Connect login.
import { timedNote } from "./ui/stored.js";

/** The fragment that the browser came back with, while the page moves to its place. */
export const carried = timedNote("carried", 60, "sessionStorage");
/** The step of this tab's paused login, without its addresses and names. */
export const pausedStep = timedNote("paused", 600, "sessionStorage");

export const hasArrived = () => /^#(result|error|login)=/.test(location.hash);

/** @param {Page} page */
export const placeOf = (page) =>
  page.purpose.address ?? location.origin + location.pathname + location.search;

// The tab's own note comes first. The browser's serves a provider's app, which opens a new tab.
const trips = [timedNote("trip", 3600, "sessionStorage"), timedNote("trip", 3600)];

/** For all apps, since a provider's late answer names none. */
export const tripPlace = {
  /** @param {string} address */
  write: (address) => trips.forEach((note) => note.write(address)),
  read: () => trips.map((note) => note.read()).find(Boolean),
};

/** @param {Page} page */
export const linkPlace = ({ app }) => timedNote(`link-${app.bundleId}`, 3600);

/**
 * How the paused login began, if the last code that was asked for is to answer one.
 * @param {Page} page
 */
export const linkContinues = ({ app }) => timedNote(`link-continues-${app.bundleId}`, 600);
