import { Unavailable } from "../client/saltgate.js";
import { say } from "../words/language.js";
import { language } from "../words/live.js";

/**
 * This device is logged out either way. Returns whether the server heard of it.
 * @param {Page} page
 */
export async function endOwnSession(page, everywhere = false) {
  try {
    await page.client.logout(everywhere ? { everywhere } : {});
    return true;
  } catch (error) {
    if (!(error instanceof Unavailable)) throw error;
    return false;
  } finally {
    page.forgetUser();
  }
}

/**
 * @param {Page} page
 * @param {Phrase} done
 */
export function logOut(page, everywhere = false, done = "loggedOut") {
  return page.attempt(() => leave(page, everywhere, done));
}

/**
 * The names of the apps that have a login of their own on this device.
 * @param {Page} page
 * @param {Session[]} known stands in if the service is slow: an outage must not hold a logout up
 * @param {string} [but] the id of a client to leave out
 */
export async function appsThatStay({ client }, known, but) {
  /** @type {Promise<Session[]>} */
  const late = new Promise((resolve) => setTimeout(() => resolve(known), 2000));
  const live = await Promise.race([client.sessions().catch(() => known), late]);
  const here = live.find(({ current }) => current)?.deviceId;
  const ofApps = live.filter(
    ({ clientId, deviceId }) => clientId && clientId !== but && (deviceId ?? here) === here,
  );
  return [...new Set(ofApps.map((it) => it.deviceName ?? it.clientId ?? ""))];
}

/** @param {string[]} apps */
export function sayAppsStay(apps) {
  const names = () => new Intl.ListFormat(language()).format(apps);
  return say("appsStay", { count: apps.length, apps: names });
}

/**
 * Logs out, unless apps would stay logged in on this device: then the user chooses.
 * @param {Overview} overview
 */
export function logOutOrAsk({ page, sessions }) {
  return page.attempt(async () => {
    const apps = await appsThatStay(page, sessions);
    await (apps.length ? page.go("logOut", { apps }) : leave(page, false, "loggedOut"));
  });
}

/**
 * @param {Page} page
 * @param {boolean} everywhere
 * @param {Phrase} done
 */
async function leave(page, everywhere, done) {
  const unheard = everywhere ? "loggedOutHereOnly" : "loggedOutHere";
  await page.showLogIn((await endOwnSession(page, everywhere)) ? done : unheard);
}
