import { noteLoggedIn } from "../parts/recent.js";
import { linkPlace } from "../place.js";
import { codesWanted } from "../parts/unsaved-codes.js";
import { stored } from "../ui/stored.js";

const QUIET_MILLISECONDS = 30 * 24 * 3600 * 1000;

/**
 * Chooses the steps that stand between a login and what the page was opened for.
 * @param {Page} page
 * @param {{ notice?: Phrase }} details
 * @returns {Promise<void>}
 */
export default function welcome(page, { notice }) {
  const { after, password, way } = page.login;
  page.justLoggedIn = true;
  if (way) page.login.lastWay(way);
  linkPlace(page).write("");
  return page.load(notice, async () => {
    const me = await page.me();
    if (!me.hasPassword) noteLoggedIn(page, true);
    if (me.needsFactor && !page.purpose.blocked) {
      const next = () => (after === "signUp" ? welcome(page, {}) : page.proceed());
      await page.go("required", { next, notice });
    } else if (after === "forgetting") {
      await page.go("newPassword", {});
    } else if (after === "reset" || page.went.length) {
      await page.go("review", { notice, unlessAlone: !page.went.length });
    } else if (after === "signUp" && !me.contact && page.app.channels.length) {
      await page.go("offerContact", { notice });
    } else if (
      (after === "firstLogin" || (password && !after)) &&
      !codesWanted(page, me) &&
      (await wantsPasskey(page, after === "firstLogin").catch(() => false))
    ) {
      const back = () => {
        stored("passkey-declined", String(Date.now()));
        return page.proceed();
      };
      await page.go("addPasskey", { next: page.proceed, back, backLabel: "notNow", notice });
    } else {
      await page.finish(me, notice);
    }
  });
}

/**
 * @param {Page} page
 * @param {boolean} isNew an account with no password, which is always asked once
 */
async function wantsPasskey(page, isNew) {
  if (!page.passkeys.button || page.purpose.hurried) return false;
  if (isNew) return true;
  return (
    Date.now() > Number(stored("passkey-declined")) + QUIET_MILLISECONDS &&
    (await PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable()) &&
    !(await page.client.factors()).some(({ type }) => type === "passkey")
  );
}
