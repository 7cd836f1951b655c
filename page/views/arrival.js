// The browser is back from a provider, has opened an e-mail's link, or has reloaded a paused login.
import { setLink } from "../address.js";
import { NotLoggedIn, ProviderFailed } from "../client/saltgate.js";
import { noteConfirmed } from "../parts/recent.js";
import { carried, hasArrived, linkContinues, linkPlace } from "../place.js";
import { pausedStep, placeOf, tripPlace } from "../place.js";
import { actions, card } from "../ui/card.js";
import { button, h } from "../ui/dom.js";
import { say } from "../words/language.js";
import { explain } from "../words/problems.js";

const FAILURES = /** @type {const} */ ({
  cancelled: "providerCancelled",
  expired: "providerExpired",
  unavailable: "providerDown",
  failed: "providerFailed",
});

/**
 * @param {Page} page
 * @returns {Promise<HTMLElement | void>}
 */
export default async function arrival(page) {
  const fragment = hasArrived() ? location.hash : carried.read();
  const isLink = fragment.startsWith("#login=");
  const place = (isLink ? linkPlace(page) : tripPlace).read();
  if (hasArrived() && place && place !== placeOf(page)) {
    // Not in the address: /authorize may redirect to a client, and the fragment would go along.
    carried.write(fragment);
    setLink();
    location.replace(place);
    return;
  }
  carried.write("");
  if (!fragment) return resume(page);
  const url = hasArrived() ? location.href : placeOf(page) + fragment;
  return isLink ? byLink(page, url) : fromProvider(page, url);
}

/**
 * The paused login of this tab, if it was at this place.
 * @param {Page} page
 */
function notedPause(page) {
  /** @type {unknown} */
  const parsed = JSON.parse(pausedStep.read() || "{}");
  const { way, place, ...pause } = /** @type {Pause & { way: string, place: string }} */ (parsed);
  if (place !== placeOf(page)) return undefined;
  page.login.way = way;
  return (page.login.paused = pause);
}

/** @param {Page} page */
async function resume(page) {
  const pause = notedPause(page);
  if (!pause) return page.proceed();
  // What these two show is private, so it is asked for again.
  const asksAgain = pause.step === "account" || pause.step === "signUp";
  try {
    await (asksAgain ? page.login.answer({}) : page.login.pause(pause));
  } catch (error) {
    await page.showLogIn();
    page.notify(explain(error), "bad");
  }
}

/**
 * @param {Page} page
 * @param {string} url
 * @returns {Promise<HTMLElement | void>}
 */
async function byLink(page, url) {
  const { client, login } = page;
  const link = await client.loginLink(url);
  if (!link) return page.proceed("linkDamaged");
  // Anyone can send a link that leads into an account of their own.
  if (!link.asked) {
    return card(
      "yourCode",
      say("yourCodeLead"),
      h("code", { class: "secret" }, link.code),
      h("p", { class: "lead" }, say("yourCodeWarning")),
      actions(button(say("goOnHere"), () => page.attempt(page.proceed))),
    );
  }
  login.account = link.account;
  login.way = linkContinues(page).read();
  login.paused = login.way ? { step: "link", methods: [] } : undefined;
  try {
    await login.byCode(link.code);
  } catch (error) {
    await page.go("code", { typed: link.code });
    page.notify(explain(error, { replyLost: "codeMaybeUsed", notAsked: "wrongCode" }), "bad");
  }
}

/**
 * @param {Page} page
 * @param {string} url
 */
async function fromProvider(page, url) {
  const { app, client, login } = page;
  // After Back, the provider may answer once more. That must not run the client's request again.
  const home = new URL(`./?bundleId=${app.bundleId}`, location.href).href;
  tripPlace.write(page.purpose.address ? home : placeOf(page));
  /** @type {string | undefined} */
  let purpose;
  try {
    const answer = await client.finishProvider(url);
    purpose = answer?.purpose;
    if (!answer) await page.proceed();
    else if (purpose === "login") {
      await login.by(`provider ${answer.provider}`, () => client.loginWithProvider(answer));
    } else if (purpose === "continue") {
      notedPause(page);
      await login.answer({ provider: answer });
    } else if (purpose === "link") {
      await page.me();
      await page.go("addLink", { answer });
    } else {
      await page.me();
      await client.confirm({ provider: answer });
      noteConfirmed(page, true);
      await page.proceed("confirmedNow");
    }
  } catch (error) {
    if (error instanceof NotLoggedIn) throw error;
    const failure = error instanceof ProviderFailed ? error : undefined;
    purpose ??= failure?.purpose;
    if (purpose === "login") await page.showLogIn();
    else await resume(page);
    const provider = app.providers.find(({ id }) => id === failure?.provider)?.name;
    const phrasing =
      purpose === "confirm" ? { otherAccount: /** @type {const} */ ("notLinked") } : {};
    const phrase = failure && provider ? FAILURES[failure.reason] : "providerExpired";
    page.notify(
      failure ? say(phrase, { provider: provider ?? "" }) : explain(error, phrasing),
      failure?.reason === "cancelled" ? "warn" : "bad",
    );
  }
}
