import { SaltgateError, Unavailable } from "../errors.js";
import type { Fields } from "../fields.js";
import { parse } from "../replies.js";

// Long enough for a cold start. A backend's own caller is waiting.
const TIMEOUT_MILLISECONDS = 10_000;

export function basic(clientId: string, clientSecret: string): string {
  return `Basic ${btoa([clientId, clientSecret].map(encodeURIComponent).join(":"))}`;
}

/** One request, read to its end. No reply is an outage. */
export async function exchange<T>(
  send: typeof fetch,
  url: string,
  init: RequestInit,
  read: (response: Response) => Promise<T>,
): Promise<T> {
  try {
    const signal = init.signal ?? AbortSignal.timeout(TIMEOUT_MILLISECONDS);
    return await read(await send(url, { ...init, signal, redirect: "manual" }));
  } catch (cause) {
    if (cause instanceof SaltgateError) throw cause;
    // The query may hold a user's name.
    throw new Unavailable(`No reply from ${url.replace(/\?.*/, "")}.`, { cause });
  }
}

export async function readJson(response: Response): Promise<{ status: number; data: Fields }> {
  return { status: response.status, data: parse(await response.text()) };
}

/** Calls one of the service's standard endpoints. Anything but a 200 is an outage. */
export async function ask(
  send: typeof fetch,
  url: string,
  init: RequestInit = {},
): Promise<Fields> {
  const { status, data } = await exchange(send, url, init, readJson);
  if (status === 200) return data;
  const advice = status === 401 ? " Check the Verifier's clientId and clientSecret." : "";
  throw new Unavailable(`${url} answered HTTP ${String(status)}.${advice}`);
}
