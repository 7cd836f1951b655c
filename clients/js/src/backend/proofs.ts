import { calculateJwkThumbprint, EmbeddedJWK, jwtVerify } from "jose";
import { sha256 } from "../bytes.js";
import { NotLoggedIn, Unavailable } from "../errors.js";
import { isText } from "../fields.js";

const WINDOW_SECONDS = 60;
const MOST_REMEMBERED = 200_000;
const ALGORITHMS = ["ES256", "Ed25519", "EdDSA"];
const WEB_URL = /^(https?):\/\/(\[[^\]/@]+\]|[^:/?#@]+)(?::(\d*))?(\/[^?#]*)?(?:[?#]|$)/i;

/** What a backend received. `url` has no query. */
export interface Received {
  method: string;
  url: string;
  token: string;
  proof: string | undefined;
}

/** Checks the DPoP proofs of bound JWTs (RFC 9449 section 4.3), and remembers the used ones. */
export class Proofs {
  /** When each may be forgotten, earliest first. */
  readonly #used = new Map<string, number>();

  async check({ method, url, token, proof }: Received, jkt: unknown, now: number): Promise<void> {
    const { payload, protectedHeader } = await jwtVerify(proof ?? "", EmbeddedJWK, {
      algorithms: ALGORITHMS,
      typ: "dpop+jwt",
      currentDate: new Date(now * 1000),
    }).catch((cause: unknown) => {
      throw new NotLoggedIn("The token is bound to a key, and has no valid DPoP proof.", { cause });
    });
    const { htm, htu, iat, ath, jti } = payload;
    const refuse = (what: string) => new NotLoggedIn(`The DPoP proof ${what}.`);
    if ((await calculateJwkThumbprint(protectedHeader.jwk ?? {})) !== jkt)
      throw refuse("is from another key");
    if (ath !== (await sha256(token))) throw refuse("is for another token");
    if (htm !== method) throw refuse("is for another method");
    if (!isText(htu) || normalForm(htu) !== (normalForm(url) ?? ""))
      throw refuse(`is for another URL than ${url}`);
    if (!(Math.abs(now - (iat ?? NaN)) <= WINDOW_SECONDS)) throw refuse("is too old or too new");
    if (!isText(jti) || !jti) throw refuse("has no jti");
    if (!this.#useUp(await sha256(`${jkt} ${jti}`), now)) throw refuse("has been used already");
  }

  #useUp(id: string, now: number): boolean {
    for (const [old, until] of this.#used) {
      if (until >= now) break;
      this.#used.delete(old);
    }
    if (this.#used.has(id)) return false;
    // Forgetting one early would let it be replayed.
    if (this.#used.size >= MOST_REMEMBERED) throw new Unavailable("Too many DPoP proofs at once.");
    // A fast clock's proof stays valid for two windows.
    this.#used.set(id, now + 2 * WINDOW_SECONDS);
    return true;
  }
}

/** The service's own rule (RFC 3986 section 6.2). `URL` alone forgives more than the service. */
function normalForm(text: string): string | undefined {
  const [, scheme = "", host = "", port = "", path = ""] = WEB_URL.exec(text) ?? [];
  if (!scheme || /[^ -\uffff]/.test(text)) return undefined;
  const { pathname } = new URL(`http://host${path.replaceAll("\\", "%5C").replaceAll(" ", "%20")}`);
  // Decoded after the split, so that %2F stays unlike a slash.
  const segments = pathname
    .split("/")
    .map((part) =>
      part.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16))),
    );
  const usualPort = scheme.toLowerCase() === "https" ? 443 : 80;
  return (
    `${scheme}://${host}:${String(Number(port || usualPort))}`.toLowerCase() +
    JSON.stringify(segments)
  );
}

/** A whole http(s) URL as a proof names it, or nothing. */
export function withoutQuery(text: unknown): string | undefined {
  if (!isText(text) || !/^https?:/i.test(text) || !URL.canParse(text)) return undefined;
  const { origin, pathname } = new URL(text);
  return origin + pathname;
}
