import { BadRequest } from "./errors.js";
import type { Parts } from "./parts.js";
import { isRefusal, Rc, readReply } from "./replies.js";
import type { SessionTokens } from "./storage/vault.js";
import { secureUrl } from "./urls.js";

/** A `fetch` that signs requests to the app's own API, with the session's token or a JWT. */
export function authFetch(parts: Parts, urls: string[], useJwt: boolean): typeof fetch {
  const { connection, vault, tokens, retries } = parts;
  const origins = urls.map((url) => secureUrl(url).origin);

  function send(request: Request, signed: Record<string, string>): Promise<Response> {
    const headers = new Headers(request.headers);
    for (const [name, value] of Object.entries(signed)) headers.set(name, value);
    // A redirect could only carry the token where it does not belong.
    const init = { headers, redirect: "manual", signal: request.signal } as const;
    return connection.fetch(new Request(request.clone(), init));
  }

  async function withToken(request: Request): Promise<Response> {
    const [url, device] = [new URL(request.url), await vault.deviceKey()];
    const sendWith = async ({ token }: SessionTokens) =>
      send(request, await device.headers(request.method, url, connection.clock.now(), token));
    const session = await retries.repeat(() => tokens.usable());
    const response = await sendWith(session);
    if (!(await refreshMayHelp(response))) return response;
    // This also corrects the clock, which a gateway's refusal says nothing about.
    return sendWith(await retries.repeat(() => tokens.renew(session)));
  }

  async function withJwt(request: Request): Promise<Response> {
    const sendWith = (jwt: string) => send(request, { Authorization: `Bearer ${jwt}` });
    const jwt = await retries.repeat(() => tokens.jwt());
    const response = await sendWith(jwt);
    if (response.status !== 401) return response;
    return sendWith(await retries.repeat(() => tokens.jwt(jwt)));
  }

  return async (input, init) => {
    const request = new Request(input, init);
    const { origin } = new URL(request.url);
    if (!origins.includes(origin)) {
      throw new BadRequest(`The token is not sent to ${origin}: name that origin in authFetch().`);
    }
    return useJwt ? withJwt(request) : withToken(request);
  };
}

async function refreshMayHelp(response: Response): Promise<boolean> {
  if (!isRefusal(response.status)) return false;
  const { rc } = await readReply(response.clone());
  // Only the service may say that a session is over, so on an API's 40003 the refresh asks it.
  return [undefined, Rc.loggedOut, Rc.staleToken, Rc.wrongTime].some((known) => known === rc);
}
