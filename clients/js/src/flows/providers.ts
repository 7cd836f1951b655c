// The way to an outside provider and back.
import { BadRequest, ProviderFailed } from "../errors.js";
import { isFields, isText, pick, type Fields } from "../fields.js";
import type { Parts } from "../parts.js";
import { secureUrl, takeFragment } from "../urls.js";

/** "continue" is for the step `link` of a paused login. */
export type ProviderPurpose = "login" | "continue" | "link" | "confirm";

export interface ProviderOptions {
  purpose?: ProviderPurpose;
  /** One of the app's `return_uris`. The default is the service's own page. */
  returnTo?: string;
}

/** What the browser came back with. It works once, for a minute, on this device. */
export interface ProviderResult {
  result: string;
  provider: string;
  purpose: ProviderPurpose;
}

/** From `finishProvider`, or from a provider's SDK on a phone. */
export type ProviderAnswer =
  | { result: string }
  | { id: string; idToken: string; code?: string }
  | { id: string; code: string; appId?: string };

// Past the service's own limit, so that its "expired" still finds out what it was for.
const TRIP_SECONDS = 3600;
const FAILURES = ["cancelled", "expired", "unavailable"] as const;

export async function startProvider(
  parts: Parts,
  provider: string,
  { purpose = "login", returnTo }: ProviderOptions,
): Promise<string> {
  const inWeChat = "navigator" in globalThis && navigator.userAgent.includes("MicroMessenger");
  const data = await start(parts, purpose, { provider, returnTo, inWeChat });
  // The caller navigates to it, where a javascript: URL would run in the app's page.
  const { href } = secureUrl(pick(data, { url: isText }).url);
  await parts.held.put("trip", TRIP_SECONDS, { provider, purpose });
  return href;
}

export async function providerNonce(
  parts: Parts,
  provider: string,
  purpose: ProviderPurpose = "login",
): Promise<string> {
  return pick(await start(parts, purpose, { provider, native: true }), { nonce: isText }).nonce;
}

export async function finishProvider(
  { held }: Parts,
  url?: string | URL,
): Promise<ProviderResult | null> {
  const fragment = takeFragment(url, "result", "error");
  if (!fragment) return null;
  const [result, trip] = [fragment.get("result"), await held.get("trip")];
  await held.drop("trip");
  const { provider, purpose } = trip ?? {};
  if (result && provider && purpose) return { result, provider, purpose };
  const reason = result ? "expired" : FAILURES.find((known) => known === fragment.get("error"));
  throw new ProviderFailed(reason ?? "failed", provider, purpose);
}

/** The request's field `provider`. */
export function providerField(answer: unknown): Fields {
  if (!isFields(answer)) throw new BadRequest("Give the provider's answer, not its name.");
  const { result, id, idToken, code, appId } = answer;
  return { result, id, idToken, code, appId };
}

function start({ call, connection, retries }: Parts, purpose: ProviderPurpose, fields: Fields) {
  const body = { bundleId: connection.app, ...fields };
  if (purpose !== "login" && purpose !== "continue")
    return call("startProvider", { ...body, purpose });
  return retries.repeat(() => connection.send("startProvider", body));
}
