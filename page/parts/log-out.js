import { Unavailable } from "../client/saltgate.js";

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
 * Logs out, unless apps would stay logged in on this device: then the user chooses.
 * @param {Overview} overview
 */
export function logOutOrAsk({ page, sessions }) {
  return page.attempt(async () => {
    // An app may have logged in since the list was drawn. An outage must not hold the logout up.
    /** @type {Promise<Session[]>} */
    const late = new Promise((resolve) => setTimeout(() => resolve(sessions), 2000));
    const live = await Promise.race([page.client.sessions().catch(() => sessions), late]);
    const here = live.find(({ current }) => current)?.deviceId;
    const ofApps = live.filter(({ clientId, deviceId }) => clientId && (deviceId ?? here) === here);
    const apps = [...new Set(ofApps.map((it) => it.deviceName ?? it.clientId ?? ""))];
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
