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

/** An app may have a scheme of its own, but none that would run as a script in our page. */
export function readRedirect(data: Fields): string {
  const redirectTo = matching(/^(?!(javascript|vbscript|data|blob):)[a-z][a-z\d+.-]*:/i);
  return pick(data, { redirectTo }).redirectTo;
}
