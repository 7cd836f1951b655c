// The fields of a profile and the app's terms, for sign-up by any method and for the account.
import { say } from "../words/language.js";
import { language, live } from "../words/live.js";
import { h, uniqueId } from "./dom.js";

/** @typedef {import("../client/saltgate.js").ProfileValues} Values */
/** @typedef {Field & { id: string, value: () => string | boolean }} ProfileInput */

/** @type {Map<string, { label: Phrase, autocomplete: string, hint?: Phrase }>} */
export const STANDARD = new Map([
  ["name", { label: "fullName", autocomplete: "name" }],
  ["givenName", { label: "givenName", autocomplete: "given-name" }],
  ["familyName", { label: "familyName", autocomplete: "family-name" }],
  ["picture", { label: "picture", autocomplete: "photo", hint: "pictureHint" }],
  ["locale", { label: "locale", autocomplete: "language", hint: "localeHint" }],
]);

/**
 * What a new account is asked for. `fields` go into a form, and `links` beneath it.
 * @param {AppInfo} app
 * @param {{ fields: string[], termsVersion: string | null, profile?: Values }} asked a paused
 *   login says what it lacks, and may suggest values
 */
export function signUpFields(
  app,
  asked = { fields: app.signUpFields, termsVersion: app.termsVersion },
) {
  const { termsVersion, profile = {} } = asked;
  const inputs = asked.fields.map((id) => profileField(app, id, profile[id], true));
  return {
    fields: termsVersion ? [...inputs, termsField(app)] : inputs,
    links: termsVersion ? undefined : legalLinks(app, "aside legal"),
    answers: () => ({
      ...(inputs.length && {
        profile: Object.fromEntries(inputs.map((it) => [it.id, it.value()])),
      }),
      ...(termsVersion && { acceptTerms: termsVersion }),
    }),
  };
}

/**
 * @param {AppInfo} app
 * @param {string} id
 * @param {string | boolean | undefined} value
 * @param {boolean} required
 * @returns {ProfileInput}
 */
export function profileField(app, id, value, required) {
  const own = app.fields.find((field) => field.id === id);
  const errors = [`field:${id}`];
  if (own?.type === "boolean") {
    // "No" is an answer too, so the box is never required.
    const input = h("input", { type: "checkbox", checked: value === true });
    const element = h("div", { class: "field" }, tick(input, fieldLabel(app, id)));
    return { id, element, input, errors, value: () => input.checked };
  }
  const { autocomplete = "off", hint } = STANDARD.get(id) ?? {};
  const [inputId, hintId] = [uniqueId(), uniqueId()];
  const attributes = { id: inputId, required, "aria-describedby": hint && hintId };
  const options = own?.type === "choice" && ["", ...own.choices];
  // A list has all that a form uses of an input.
  const input = /** @type {HTMLInputElement} */ (
    options
      ? h("select", attributes, ...options.map((it) => h("option", { value: it }, it)))
      : h("input", { ...attributes, autocomplete, dir: "auto" })
  );
  input.value = String(value ?? "");
  // Spaces alone are no answer.
  input.addEventListener("change", () => (input.value = input.value.trim()));
  const element = h(
    "div",
    { class: "field" },
    h("label", { for: inputId }, fieldLabel(app, id)),
    h("div", { class: "control" }, input),
    hint && h("p", { id: hintId, class: "hint" }, say(hint)),
  );
  return { id, element, input, errors, value: () => input.value };
}

/**
 * @param {AppInfo} app
 * @param {string} id
 */
export function fieldLabel(app, id) {
  const [standard, own] = [STANDARD.get(id), app.fields.find((field) => field.id === id)];
  if (standard) return say(standard.label);
  const stem = (/** @type {string} */ tag) => tag.toLowerCase().split("-")[0];
  return live(() => {
    const labels = Object.entries(own?.labels ?? {});
    const found =
      labels.find(([tag]) => tag.toLowerCase() === language().toLowerCase()) ??
      labels.find(([tag]) => stem(tag) === stem(language()));
    return found?.[1] ?? own?.label ?? id;
  });
}

/**
 * @param {AppInfo} app
 * @returns {Field}
 */
export function termsField(app) {
  const input = h("input", { type: "checkbox", required: true });
  const label = tick(input, say("acceptTerms", { app: app.name }));
  const element = h("div", { class: "field" }, label, legalLinks(app, "legal"));
  return { element, input, errors: [], missing: "termsNeeded" };
}

/**
 * They open in a new tab, so that nothing typed is lost.
 * @param {AppInfo} app
 * @param {string} look
 */
export function legalLinks({ termsUrl, privacyUrl }, look) {
  const link = (/** @type {string | null} */ href, /** @type {Phrase} */ text) =>
    href && h("a", { href, target: "_blank", rel: "noreferrer" }, say(text));
  const links = [link(termsUrl, "terms"), link(privacyUrl, "privacy")];
  return links.some(Boolean) ? h("p", { class: look }, ...links) : undefined;
}

/**
 * @param {HTMLInputElement} input
 * @param {Node} text
 */
function tick(input, text) {
  return h("label", { class: "tick" }, input, text);
}
