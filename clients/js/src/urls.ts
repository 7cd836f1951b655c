import { BadRequest } from "./errors.js";
import { matching, pick, type Fields } from "./fields.js";

const LOOPBACK = /^(([\w-]+\.)*localhost\.?|127(\.\d+){3}|\[::1\])$/;

/** Parses a URL that is safe to send a secret to. */
export function secureUrl(text: string): URL {
  let url: URL;
  try {
    url = new URL(text);
  } catch {
    throw new BadRequest("The URL must be a whole one, such as https://auth.example.com.");
  }
  if (url.protocol !== "https:" && !(url.protocol === "http:" && LOOPBACK.test(url.hostname))) {
    throw new BadRequest("The URL must use https; plain http is for loopback only.");
  }
  if (url.username || url.password) {
    throw new BadRequest("The URL must not hold a user name or a password.");
  }
  return url;
}

/** The URL that routes are appended to. */
export function baseUrl(text: string): string {
  const url = secureUrl(text);
  if (url.search || url.hash) throw new BadRequest("The URL must have no query and no fragment.");
  return url.origin + url.pathname.replace(/\/+$/, "");
}

/** The fragment, if it has one of `names`. Taken from the page's own address, it is removed there. */
export function takeFragment(
  url: string | URL | undefined,
  ...names: string[]
): URLSearchParams | undefined {
  const here = "location" in globalThis ? location.href : undefined;
  const text = String(url ?? here ?? "");
  const fragment = new URLSearchParams(/#(.*)/s.exec(text)?.[1]);
  if (!names.some((name) => fragment.has(name))) return undefined;
  if (text === here) history.replaceState(history.state, "", text.replace(/#.*/s, ""));
  return fragment;
}

/** An app may have a scheme of its own, but none that would run as a script in our page. */
export function readRedirect(data: Fields): string {
  const redirectTo = matching(/^(?!(javascript|vbscript|data|blob):)[a-z][a-z\d+.-]*:/i);
  return pick(data, { redirectTo }).redirectTo;
}
