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
  const { after, password } = page.login;
  page.justLoggedIn = true;
  return page.load(notice, async () => {
    const me = await page.me();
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
      password &&
      !after &&
      !codesWanted(page, me) &&
      (await wantsPasskey(page).catch(() => false))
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

/** @param {Page} page */
async function wantsPasskey(page) {
  return (
    page.passkeys.button &&
    !page.purpose.hurried &&
    Date.now() > Number(stored("passkey-declined")) + QUIET_MILLISECONDS &&
    (await PublicKeyCredential.isUserVerifyingPlatformAuthenticatorAvailable()) &&
    !(await page.client.factors()).some(({ type }) => type === "passkey")
  );
}
