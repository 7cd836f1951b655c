// Who asks for access to the account, and for what. Clients choose their own names, so a name
// stands apart from the page's sentences.
import { h } from "../ui/dom.js";
import { say } from "../words/language.js";

/** @type {Map<string, Phrase>} */
const OPENID_SCOPES = new Map([
  ["profile", "scopeProfile"],
  ["email", "scopeEmail"],
  ["phone", "scopePhone"],
  ["offline_access", "scopeOffline"],
]);

/** @param {{ clientName: string, unlisted: boolean }} client */
export function clientName({ clientName, unlisted }) {
  const name = h("bdi", {}, clientName);
  return unlisted ? h("q", {}, name) : name;
}

/**
 * @param {Phrase} label
 * @param {Child[]} content
 */
export function fact(label, ...content) {
  return content.some(Boolean) ? [h("dt", {}, say(label)), h("dd", {}, ...content)] : [];
}

/**
 * @param {{ clientHost?: string | null, returnsTo?: string | null }} client
 * @param {string[]} resources
 */
export function whereabouts({ clientHost, returnsTo }, resources) {
  return [
    ...fact("publishedBy", clientHost),
    ...fact("returnsTo", returnsTo),
    ...fact("usedAt", ...resources.map((url) => h("div", {}, url))),
  ];
}

/**
 * @param {{ scope: string, text?: string | null }[]} scopes
 * @param {Node} first what every client of its kind may do
 */
export function scopeList(scopes, first = say("scopeId")) {
  const named = scopes.filter(({ scope }) => scope !== "openid");
  // A consent has a scope once for each API that it was given with.
  const once = new Map(named.map((it) => [`${it.scope} ${it.text ?? ""}`, it]));
  const lines = [...once.values()].map(({ scope, text }) => {
    const own = OPENID_SCOPES.get(scope);
    return own ? say(own) : h("bdi", {}, text ?? scope);
  });
  return h("ul", { class: "scopes" }, ...[first, ...lines].map((line) => h("li", {}, line)));
}
