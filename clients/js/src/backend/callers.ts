// Who a checked token stands for: a user or a machine, and never one for the other.
import { BadRequest, NotAllowed, NotLoggedIn } from "../errors.js";
import { isText, listOf, type Fields } from "../fields.js";

/** The user who sent a request. */
export interface Caller {
  userId: string;
  sessionId: string;
  roles: string[];
  scopes: string[];
  /** The app's own claims. */
  claims: Record<string, unknown>;
  /** The client that holds the token. */
  clientId: string | null;
}

/** The program that sent a request, for no user. */
export interface Machine {
  clientId: string;
  scopes: string[];
}

/** A list, or one text with spaces as OAuth writes it. */
export type Scopes = string | string[];

// The service lets no app set these.
const RESERVED = `iss sub aud exp nbf iat jti client_id sid roles amr acr azp auth_time scope cnf
  nonce at_hash c_hash s_hash act may_act active token_type username events typ org_id org_roles
  name given_name family_name middle_name nickname preferred_username profile picture website email
  email_verified gender birthdate zoneinfo locale phone_number phone_number_verified address
  updated_at`;

export function userIn(token: Fields, needed: string[]): Caller {
  const { sub, sid, roles = [], client_id: clientId } = token;
  if (!isText(sub) || !isText(sid) || !listOf(isText)(roles)) {
    throw new NotLoggedIn("The token names no user and session.");
  }
  const reserved = RESERVED.split(/\s+/);
  return {
    userId: sub,
    sessionId: sid,
    roles,
    scopes: granted(token, needed),
    claims: Object.fromEntries(Object.entries(token).filter(([name]) => !reserved.includes(name))),
    clientId: isText(clientId) ? clientId : null,
  };
}

export function machineIn(token: Fields, needed: string[]): Machine {
  if ("sid" in token || !isText(token.sub) || token.sub !== token.client_id) {
    throw new NotLoggedIn("The token is not a machine's.");
  }
  return { clientId: token.sub, scopes: granted(token, needed) };
}

export function scopeList(scopes: Scopes = []): string[] {
  const given = [scopes].flat();
  if (!listOf(isText)(given)) throw new BadRequest("Give scopes as a list of names.");
  return given.flatMap((text) => text.match(/\S+/g) ?? []);
}

function granted({ scope }: Fields, needed: string[]): string[] {
  const scopes = isText(scope) ? scopeList(scope) : [];
  const missing = needed.find((name) => !scopes.includes(name));
  if (missing === undefined) return scopes;
  const data = { scope: missing };
  throw new NotAllowed(`The token lacks the scope ${missing}.`, { reason: "scope", data });
}
