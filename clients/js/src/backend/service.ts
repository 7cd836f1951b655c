import { Unavailable } from "../errors.js";
import type { Fields } from "../fields.js";
import { parse } from "../replies.js";

// Long enough for a cold start. A backend's own caller is waiting.
const TIMEOUT_MILLISECONDS = 10_000;

/** Calls one of the service's standard endpoints. Anything but a 200 is an outage. */
export async function ask(
  send: typeof fetch,
  url: string,
  init: RequestInit = {},
): Promise<Fields> {
  let status: number;
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MILLISECONDS);
    const response = await send(url, { ...init, signal, redirect: "manual" });
    const text = await response.text();
    if (response.status === 200) return parse(text);
    status = response.status;
  } catch (cause) {
    throw new Unavailable(`No reply from ${url}.`, { cause });
  }
  const advice = status === 401 ? " Check the Verifier's clientId and clientSecret." : "";
  throw new Unavailable(`${url} answered HTTP ${String(status)}.${advice}`);
}
