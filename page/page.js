import { button, fill, find, h } from "./ui/dom.js";
import { Page } from "./shell.js";
import { card } from "./ui/card.js";
import { offerLanguages, say } from "./words/language.js";
import { explain } from "./words/problems.js";

/**
 * Starts the account page in index.html.
 * @param {Client} client
 * @param {{ returnTo?: string }} [options] `returnTo` is where a login leads. `?next=` overrides
 *   it, but only with an address on this page's origin or on that of `returnTo`.
 */
export async function startAccountPage(client, options = {}) {
  await offerLanguages((file) => new URL(`words/${file}`, import.meta.url));
  let app;
  try {
    app = await client.app();
  } catch (error) {
    const retry = button(say("tryAgain"), () => startAccountPage(client, options), "primary");
    fill(find("#screen"), card("cannotLoad", explain(error), retry));
    return;
  }
  for (const element of document.querySelectorAll("[data-app-name]")) fill(element, app.name);

  const home =
    options.returnTo === undefined ? undefined : new URL(options.returnTo, location.href);
  const next = askedReturn([location.origin, home?.origin]);
  const back = (next ?? home)?.href;
  await new Page(client, app, {
    exit: homeLink(app, back),
    returnTo: location.origin + location.pathname,
    async loggedIn(page, me, notice) {
      if (back && !me.needsTerms && (next || page.justLoggedIn)) location.replace(back);
      else await page.go("account", { me, notice });
    },
  }).start();
}

/**
 * @param {AppInfo} app
 * @param {string | null} [href]
 */
export function homeLink(app, href = app.homeUrl) {
  return href ? h("a", { href }, say("backTo", { app: app.name })) : undefined;
}

/**
 * Anyone can write a link with `?next=`, so it must not lead to a site of theirs.
 * @param {(string | undefined)[]} origins
 */
function askedReturn(origins) {
  const next = new URLSearchParams(location.search).get("next");
  try {
    const url = next ? new URL(next, location.href) : undefined;
    return url && /^https?:$/.test(url.protocol) && origins.includes(url.origin) ? url : undefined;
  } catch {
    return undefined;
  }
}
