import { fill, h } from "../../../page/ui/dom.js";
import { say } from "./words.js";

const SHOWN = 50;
const MASK = "••••••••";

/** Shows what the client really sends, by standing in for the global `fetch`. */
export class RequestLog {
  #list = h("ol", { class: "requests" });
  #empty = h("p", { class: "empty" }, say("noRequests"));
  /** @type {string[]} the passwords in the form last submitted */
  #typed = [];
  #afterReply;
  #send = fetch.bind(globalThis);
  element = h("div", {}, this.#empty, this.#list);

  /** @param {() => void} afterReply */
  constructor(afterReply) {
    this.#afterReply = afterReply;
    const remember = (/** @type {Event} */ { target }) => {
      if (!(target instanceof HTMLFormElement)) return;
      this.#typed = [...target.querySelectorAll("input")]
        .filter((input) => input.autocomplete.endsWith("password"))
        .map((input) => input.value.normalize("NFC"));
    };
    document.addEventListener("submit", remember, { capture: true });
  }

  /** @type {typeof fetch} */
  fetch = async (input, init) => {
    const request = new Request(input, init);
    if (/^\/(local|page)\//.test(new URL(request.url).pathname)) return this.#send(request);
    const outcome = h("span", { class: "outcome" }, "…");
    this.#add(entry(request, await request.clone().text(), this.#typed, outcome));
    try {
      const response = await this.#send(request);
      // The client expects its 400, which would look like a fault here.
      const isWakeUp = request.method === "GET" && request.url.endsWith("/login");
      fill(outcome, isWakeUp ? say("wakeUp") : await describe(response.clone()));
      outcome.classList.toggle("refused", !response.ok && !isWakeUp);
      return response;
    } catch (error) {
      fill(outcome, say("noReply"));
      throw error;
    } finally {
      if (request.method === "POST") this.#afterReply();
    }
  };

  /** @param {HTMLElement} item */
  #add(item) {
    this.#empty.remove();
    this.#list.prepend(item);
    this.#list.children[SHOWN]?.remove();
  }
}

/**
 * @param {Request} request
 * @param {string} text the request's body
 * @param {string[]} passwords
 * @param {HTMLElement} outcome
 */
function entry(request, text, passwords, outcome) {
  // The verdict comes from comparing the body with what was typed, not from knowing the scheme.
  const sent = passwords.filter((password) => text.includes(JSON.stringify(password)));
  const body = parse(text, sent);
  const headers = [...request.headers].map(([name, value]) => `${name}: ${value}`);
  const exposure = sent.length ? "passwordSent" : body?.sealed ? "passwordSealed" : undefined;
  const verdict = exposure
    ? h("span", { class: "badge warn" }, say(exposure))
    : h("span", { class: "badge good" }, say("noPassword"));
  const line = `${request.method} ${new URL(request.url).pathname}`;
  const details = h(
    "details",
    {},
    h("summary", {}, h("code", {}, line), outcome, verdict),
    body && h("pre", {}, JSON.stringify(body, null, 2)),
    sent.length > 0 && h("p", { class: "hint" }, say("masked")),
    ...decoded("proof", body?.proof),
    h("pre", {}, headers.join("\n")),
    ...decoded("DPoP", request.headers.get("DPoP")),
  );
  details.addEventListener("toggle", () => {
    if (details.open) details.scrollIntoView({ block: "nearest" });
  });
  return h("li", {}, details);
}

/**
 * @param {string} text
 * @param {string[]} secrets values to mask, since someone may be looking over a shoulder
 * @returns {Record<string, unknown> | undefined}
 */
function parse(text, secrets = []) {
  /** @type {(name: string, value: unknown) => unknown} */
  const mask = (_, value) => (secrets.some((secret) => secret === value) ? MASK : value);
  try {
    /** @type {unknown} */
    const value = JSON.parse(text, mask);
    return typeof value === "object" && value ? { ...value } : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The claims of a JWS that this page's own client has just made, for display only.
 * @param {string} name
 * @param {unknown} jws
 */
function decoded(name, jws) {
  if (typeof jws !== "string") return [];
  const payload = (jws.split(".")[1] ?? "").replaceAll("-", "+").replaceAll("_", "/");
  return [
    h("p", { class: "hint" }, say("decoded", { name })),
    h("pre", {}, JSON.stringify(parse(atob(payload)), null, 2)),
  ];
}

/** @param {Response} response */
async function describe(response) {
  const rc = parse(await response.text())?.rc;
  return String(response.status) + (typeof rc === "number" && rc ? ` · ${String(rc)}` : "");
}
