import { jwtVerify } from "jose";
import { systemClock, type Clock } from "../clock.js";
import { BadRequest, NotLoggedIn, SaltgateError, Unavailable } from "../errors.js";
import { isFields, isText, type Fields } from "../fields.js";
import { baseUrl } from "../urls.js";
import { machineIn, scopeList, userIn, type Caller, type Machine, type Scopes } from "./callers.js";
import { KeySet } from "./key-set.js";
import { Proofs, withoutQuery, type Received } from "./proofs.js";
import { ask, basic } from "./service.js";

export interface VerifierOptions {
  /** An API's key in the app's settings. Then only its tokens pass, and the app's own do not. */
  audience?: string;
  /** Scopes that every token must have. */
  scopes?: Scopes;
  /** A client of the app that has a secret. Without one, only JWTs are accepted. */
  clientId?: string;
  clientSecret?: string;
  /** Send JWTs to /introspect too, so that a logout always counts at once. */
  introspectJwts?: boolean;
  fetch?: typeof fetch;
  clock?: Pick<Clock, "now">;
}

/** A `Headers`, or a plain object such as Node's `request.headers`. */
type RequestHeaders =
  { get(name: string): string | null | undefined } | Record<string, string | string[] | undefined>;

interface Needs {
  /** Further scopes that this request needs. */
  scopes?: Scopes;
}

const AUTHORIZATION = /^(Bearer|DPoP) +([\w.~-]{1,8192})$/i;
const MOST_PROOF_LENGTH = 4096;
const MOST_FORM_LENGTH = 16 * 1024; // The service's limit.

/** Tells a backend who is calling. Make one for the process: it caches the service's keys. */
export class Verifier {
  readonly #issuer: string;
  readonly #audience: string;
  readonly #resource: string | undefined;
  readonly #scopes: string[];
  readonly #basic: string | undefined;
  readonly #introspectJwts: boolean;
  readonly #fetch: typeof fetch;
  readonly #clock: Pick<Clock, "now">;
  readonly #keys: KeySet;
  readonly #proofs = new Proofs();

  /**
   * @param url The service's public URL, which is the JWTs' issuer.
   * @param app The bundleId, which is their audience unless the option names another.
   */
  constructor(url: string, app: string, options?: VerifierOptions);
  constructor(url: string, app: string, clientId?: string, clientSecret?: string);
  constructor(url: string, app: string, third?: VerifierOptions | string, secret?: string) {
    const options: VerifierOptions = isFields(third)
      ? third
      : { clientId: third as string | undefined, clientSecret: secret };
    const { audience, clientId, clientSecret, introspectJwts = false } = options;
    this.#issuer = baseUrl(url);
    // With no audience, jose would accept every app's tokens.
    const bundleId = isText(app) ? app.replace(/:.*/, "").trim() : "";
    if (!bundleId) throw new BadRequest("A Verifier needs the app's bundleId.");
    // An environment variable that is not set must not let the app's own tokens into an API.
    if ("audience" in options && !(isText(audience) && audience.trim())) {
      throw new BadRequest("The audience is empty: give the API's key, or leave the option out.");
    }
    [this.#audience, this.#resource] = [audience ?? bundleId, audience];
    this.#scopes = scopeList(options.scopes);
    if (!clientId !== !clientSecret) {
      throw new BadRequest("Give both clientId and clientSecret, or neither.");
    }
    if (introspectJwts && !clientId) {
      throw new BadRequest("introspectJwts needs a clientId and a clientSecret.");
    }
    this.#introspectJwts = introspectJwts;
    this.#basic = clientId && clientSecret ? basic(clientId, clientSecret) : undefined;
    this.#fetch = (input, init) => (options.fetch ?? fetch)(input, init);
    this.#clock = options.clock ?? systemClock;
    this.#keys = new KeySet(`${this.#issuer}/.well-known/jwks.json`, this.#fetch, this.#clock);
  }

  /**
   * Checks a user's request: a JWT here, and any other token at /introspect.
   * @param url The whole URL that the caller used. Take its origin from your own settings.
   * @throws `NotLoggedIn` (answer 401), `NotAllowed` for a missing scope (403), or `Unavailable` (503).
   */
  async check(
    method: string,
    url: string | URL,
    headers: RequestHeaders,
    needs: Needs = {},
  ): Promise<Caller> {
    const needed = this.#needed(needs);
    return userIn(await this.#claims(method, url, headers), needed);
  }

  /** Does as `check` does, but lets only a machine pass. No machine has a token without `audience`. */
  async checkMachine(
    method: string,
    url: string | URL,
    headers: RequestHeaders,
    needs: Needs = {},
  ): Promise<Machine> {
    const needed = this.#needed(needs);
    return machineIn(await this.#claims(method, url, headers), needed);
  }

  /** A bare list, or `scope` for `scopes`, would otherwise let every token in. */
  #needed(needs: Needs): string[] {
    if (!isFields(needs) || Object.keys(needs).some((name) => name !== "scopes")) {
      throw new BadRequest("Give what the request needs as { scopes: [name, ...] }.");
    }
    return [...this.#scopes, ...scopeList((needs as Needs).scopes)];
  }

  async #claims(method: string, url: string | URL, headers: RequestHeaders): Promise<Fields> {
    const [, scheme, token] = AUTHORIZATION.exec(header(headers, "authorization") ?? "") ?? [];
    if (!token) throw new NotLoggedIn("The request has no Bearer or DPoP token.");
    const bound = scheme?.toLowerCase() === "dpop";
    const proof = bound ? header(headers, "dpop") : undefined;
    if (bound && !(proof && proof.length <= MOST_PROOF_LENGTH)) {
      throw new NotLoggedIn("The request has a DPoP token, but no valid DPoP header.");
    }
    const target = withoutQuery(String(url));
    if (bound && !target) {
      throw new NotLoggedIn("The proof cannot be checked: give check() the request's whole URL.");
    }
    const received = { method: method.toUpperCase(), url: target ?? "", token, proof };
    const checkHere = token.includes(".") && !this.#introspectJwts;
    return checkHere ? this.#checkJwt(received) : this.#introspect(received);
  }

  async #checkJwt(received: Received): Promise<Fields> {
    const now = this.#clock.now();
    const { payload } = await jwtVerify(received.token, ({ kid }) => this.#keys.get(kid ?? ""), {
      algorithms: ["RS256"],
      issuer: this.#issuer,
      audience: this.#audience,
      typ: "at+jwt",
      requiredClaims: ["exp"],
      currentDate: new Date(now * 1000),
    }).catch((cause: unknown) => {
      if (cause instanceof SaltgateError) throw cause;
      // The error's own fields would carry the token's claims into logs.
      const reason = cause instanceof Error ? cause.message.replace(/[^ -~]/g, "?") : "";
      throw new NotLoggedIn(`The JWT is not valid here: ${reason.slice(0, 100)}.`);
    });
    if (payload.cnf !== undefined) {
      await this.#proofs.check(received, isFields(payload.cnf) && payload.cnf.jkt, now);
    } else if (received.proof) {
      throw new NotLoggedIn("This JWT is bound to no key: send it as a Bearer token.");
    }
    return payload;
  }

  async #introspect({ method, url, token, proof }: Received): Promise<Fields> {
    if (!this.#basic) {
      throw new NotLoggedIn("The token is not a JWT, and this Verifier has no client secret.");
    }
    const body = new URLSearchParams({
      token,
      ...(this.#resource && { resource: this.#resource }),
      ...(proof && { dpop: proof, htm: method, htu: url }),
    });
    // The service would refuse the form, and a stranger's junk would look like an outage.
    if (String(body).length > MOST_FORM_LENGTH) {
      throw new NotLoggedIn("The token, its proof or the URL is too long.");
    }
    const reply = await ask(this.#fetch, `${this.#issuer}/introspect`, {
      method: "POST",
      headers: { Authorization: this.#basic },
      body,
    });
    if (reply.active === false) throw new NotLoggedIn("The token, or its proof, is not valid.");
    if (reply.active !== true || !isText(reply.sub))
      throw new Unavailable("The reply of /introspect is not saltgate's.");
    if (reply.aud !== this.#audience) throw new NotLoggedIn("The token is for another app or API.");
    return reply;
  }
}

/** Repeats are joined by commas, as `Headers` does, and then match no token or proof. */
function header(headers: RequestHeaders, name: string): string | undefined {
  if (typeof headers.get === "function") return headers.get(name)?.trim();
  const found = Object.entries(headers).filter(([key]) => key.toLowerCase() === name);
  return found
    .flatMap(([, value]) => (value as string | string[] | undefined) ?? [])
    .join(", ")
    .trim();
}
