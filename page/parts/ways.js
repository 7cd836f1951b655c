// The app's ways to log in, as the login screen, sign-up and the step "link" offer them.
import { button, h, uniqueId } from "../ui/dom.js";
import { accountField, contactKind, passwordField } from "../ui/fields.js";
import { form } from "../ui/form.js";
import { badge } from "../ui/row.js";
import { say } from "../words/language.js";
import { addressIn } from "./contact.js";

/** @typedef {"password" | "code"} Typed the ways that have a form */

/**
 * One of the two forms, and a button for the other.
 * @param {Page} page
 * @param {Typed | undefined} wanted
 * @param {(way: Typed) => Promise<void>} show
 */
export function typedWays(page, wanted, show) {
  const ways = /** @type {Typed[]} */ (["password", "code"]).filter((it) => page.offers(it));
  const way = ways.find((it) => it === (wanted ?? page.login.lastWay())) ?? ways[0];
  const other = ways.find((it) => it !== way);
  const label = other === "code" ? "useCode" : "usePassword";
  const change = other && button(say(label), () => page.attempt(() => show(other)));
  return {
    way,
    form: way && (way === "code" ? codeForm(page) : passwordForm(page)),
    other: other && markIfLast(page, other, change),
  };
}

/** @param {Page} page */
function passwordForm(page) {
  const [account, password] = [accountField(page), passwordField()];
  // No sooner than this: until then the name may be half typed, or hold the password by a slip.
  password.input.addEventListener("input", () =>
    page.client.prepare(account.input.value, password.input.value),
  );
  return form(page, {
    fields: [account, password],
    submit: "logIn",
    phrasing: { WrongCredentials: "wrongCredentials", BadRequest: "badAccount" },
    action: () => page.login.byPassword(password.input.value),
  });
}

/** @param {Page} page */
function codeForm(page) {
  const address = accountField(page, { isNew: true, kind: contactKind(page.app) });
  address.input.value = addressIn(page.login.account);
  return form(page, {
    fields: [address],
    submit: "sendCode",
    phrasing: { BadRequest: "badContact", Throttled: "tooSoon" },
    action: () => page.go("code", { send: true }),
    // A phone may reload this tab while its owner reads the message.
    other: { label: "haveOwnCode", action: () => page.go("code", {}) },
  });
}

/**
 * The buttons of the app's providers. Should their script not load, the other ways still work.
 * @param {Page} page
 * @param {Provider} [except]
 * @returns {Promise<Child>}
 */
export async function providerWays(page, except) {
  const providers = page.app.providers.filter((it) => it !== except);
  if (!providers.length) return undefined;
  const loaded = await import("./providers.js").catch(() => undefined);
  if (!loaded) return h("p", { class: "lead" }, say("notLoaded"));
  const purpose = page.login.paused ? "continue" : "login";
  const buttons = providers.map((it) =>
    markIfLast(page, `provider ${it.id}`, loaded.providerButton(page, it, purpose)),
  );
  return h("div", { class: "buttons stacked providers" }, ...buttons);
}

/**
 * The account's links, in an app that has providers.
 * @param {Overview} overview
 */
export async function linksOf(overview) {
  if (!overview.page.app.providers.length) return undefined;
  const loaded = await import("./provider-links.js").catch(() => undefined);
  return loaded?.linksSection(overview) ?? h("p", { class: "warning warn" }, say("notLoaded"));
}

export const divider = () => h("p", { class: "divider" }, say("or"));

/**
 * @param {Page} page
 * @param {string} way
 * @param {Child} element its button
 */
export function markIfLast(page, way, element) {
  const hasMany = page.offers("code") || page.app.providers.length > 0;
  if (element instanceof HTMLElement && hasMany && page.login.lastWay() === way) {
    const mark = Object.assign(badge("usedLast"), { id: uniqueId(), ariaHidden: "true" });
    element.setAttribute("aria-describedby", mark.id);
    element.append(mark);
  }
  return element;
}
