// One request to /manage, as a backend or as a member of staff.
import type { MachineToken } from "../backend/machine-token.js";
import { exchange } from "../backend/service.js";
import { TIMEOUT_MILLISECONDS } from "../connection.js";
import { BadRequest, NotFound } from "../errors.js";
import { isUserId, type Fields } from "../fields.js";
import { Rc, readReply, unwrap, type Reply } from "../replies.js";

export type Method = "GET" | "POST" | "PATCH" | "DELETE";

/** Adds the caller's token to a request. */
export type Signer = (url: string, init: RequestInit) => Promise<Reply>;

export function signedBy(send: typeof fetch): Signer {
  return (url, init) =>
    exchange(send, url, { ...init, signal: AbortSignal.timeout(TIMEOUT_MILLISECONDS) }, readReply);
}

export function asMachine(send: typeof fetch, token: MachineToken): Signer {
  return async (url, init) => {
    const sendWith = (jwt: string) => {
      const headers = new Headers(init.headers);
      headers.set("Authorization", `Bearer ${jwt}`);
      return signedBy(send)(url, { ...init, headers });
    };
    const refused = await token.get();
    const reply = await sendWith(refused);
    if (reply.rc !== Rc.staleToken && reply.rc !== Rc.loggedOut) return reply;
    return sendWith(await token.get({ refused }));
  };
}

/** A GET has its fields in the query, and any other method in the body. */
export async function send(sign: Signer, method: Method, url: URL, fields: Fields) {
  const init: RequestInit = { method };
  if (method === "GET") {
    for (const [name, value] of Object.entries(fields as Record<string, string | undefined>)) {
      if (value) url.searchParams.set(name, value);
    }
  } else if (method !== "DELETE") {
    init.body = JSON.stringify(fields);
    init.headers = { "Content-Type": "application/json" };
  }
  const reply = await sign(url.href, init);
  if (reply.rc === Rc.noAccountOrNotStored && reply.status === 404) {
    throw new NotFound(reply.errorInfo, { rc: reply.rc });
  }
  return unwrap(reply);
}

/** A URL takes "." and ".." as steps, however they are encoded, and would reach another route. */
export function userPath(userId: string, action = ""): string {
  if (!isUserId(userId) || /^\.\.?$/.test(userId)) throw new BadRequest("That is not a userId.");
  return `users/${encodeURIComponent(userId)}${action && `/${action}`}`;
}
