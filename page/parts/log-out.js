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

/** @param {Page} page */
export function logOut(page, everywhere = false) {
  return page.attempt(async () => {
    const unheard = everywhere ? "loggedOutHereOnly" : "loggedOutHere";
    await page.showLogIn((await endOwnSession(page, everywhere)) ? "loggedOut" : unheard);
  });
}
